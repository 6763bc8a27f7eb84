# The wheel's compiled part. Only scikit-build-core comes here, by pyproject.toml.

find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)

nanobind_add_module(_core NB_SUPPRESS_WARNINGS NOMINSIZE bindings.cpp worlds_bindings.cpp)
target_compile_options(nanobind-static PRIVATE -w)  # our warnings are for our own code
target_link_libraries(_core PRIVATE decant_library_objects)
target_link_options(_core PRIVATE LINKER:--exclude-libs,ALL)

# GLFW needs X11's library, which a wheel may not bring along and a server may lack.
add_executable(decant_headless no_window.cpp)
set_target_properties(decant_headless PROPERTIES OUTPUT_NAME decant-headless)
target_link_libraries(decant_headless PRIVATE decant_commands)

add_custom_target(decant_python DEPENDS _core decant decant_headless decant_mesh_reader)
install(TARGETS _core DESTINATION decant COMPONENT python)
install(TARGETS decant decant_headless decant_mesh_reader DESTINATION decant/libexec/decant COMPONENT python)
