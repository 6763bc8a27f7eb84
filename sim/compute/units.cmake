# Sources are compiled in groups. Alone, each would spend most of its time on the same headers and templates.

# The units are at the same place in every build folder, even under FetchContent, so that builds share ccache's objects.
set(DECANT_UNITS_FOLDER ${CMAKE_BINARY_DIR}/decant_units)

# Writes a file that holds `preamble` and then includes each of the other arguments, and adds it to `target`.
function(decant_write_unit target unit preamble)
  set(content "${preamble}")
  foreach(source IN LISTS ARGN)
    file(RELATIVE_PATH path ${PROJECT_SOURCE_DIR} ${CMAKE_CURRENT_SOURCE_DIR}/${source})
    string(APPEND content "#include \"${path}\"\n")
  endforeach()
  file(CONFIGURE OUTPUT ${unit} CONTENT "${content}")
  target_sources(${target} PRIVATE ${unit})
endfunction()

# decant_add_unit(TARGET NAME file.cpp...)
# Names in the files' unnamed namespaces must not collide.
function(decant_add_unit target name)
  if(DECANT_UNITY)
    decant_write_unit(${target} ${DECANT_UNITS_FOLDER}/${name}.cpp "" ${ARGN})
  else()
    target_sources(${target} PRIVATE ${ARGN})
  endif()
endfunction()
