find_package(OpenGL REQUIRED COMPONENTS EGL OpenGL)
pkg_check_modules(Stb REQUIRED IMPORTED_TARGET stb)
find_program(DECANT_GLAD glad REQUIRED)

set(glad_folder ${CMAKE_CURRENT_BINARY_DIR}/glad)
if(NOT EXISTS ${glad_folder}/src/gl.c)
  execute_process(COMMAND ${DECANT_GLAD} --api gl:core=3.3 --extensions= --reproducible --quiet --out-path ${glad_folder} c
                  COMMAND_ERROR_IS_FATAL ANY)
endif()

add_library(decant_render STATIC
  gl/headless_context.cpp gl/objects.cpp gl/program.cpp
  output/image.cpp output/video.cpp
  passes/layers_pass.cpp passes/light_pass.cpp passes/picture_pass.cpp passes/wireframe_pass.cpp passes/wood_pass.cpp
  liquid_geometry.cpp renderer.cpp stage.cpp ${glad_folder}/src/gl.c)
file(GLOB shaders CONFIGURE_DEPENDS shaders/*.glsl)
decant_embed(decant_render shader_files ${shaders})
target_include_directories(decant_render SYSTEM PUBLIC ${glad_folder}/include)
target_link_libraries(decant_render PUBLIC decant_surface PRIVATE OpenGL::EGL PkgConfig::Stb)
target_compile_options(decant_render PRIVATE ${DECANT_COLD_CODE})
set_source_files_properties(liquid_geometry.cpp renderer.cpp PROPERTIES COMPILE_OPTIONS -O2)
