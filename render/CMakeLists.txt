find_package(embree 3 REQUIRED)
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
  passes/layers_pass.cpp passes/light_pass.cpp passes/obstacle_pass.cpp passes/picture_pass.cpp passes/wireframe_pass.cpp
  raytrace/photon_map.cpp raytrace/ray_tracer.cpp raytrace/transport.cpp raytrace/world.cpp
  frame.cpp lighting.cpp liquid_geometry.cpp renderer.cpp stage.cpp virtual_eyes.cpp wood.cpp ${glad_folder}/src/gl.c)
file(GLOB shaders CONFIGURE_DEPENDS shaders/*.glsl)
decant_embed(decant_render shader_files ${shaders})
target_include_directories(decant_render SYSTEM PUBLIC ${glad_folder}/include)
target_link_libraries(decant_render PUBLIC decant_surface PRIVATE embree OpenGL::EGL PkgConfig::Stb)
file(GLOB driver_calls gl/*.cpp output/*.cpp passes/*.cpp stage.cpp)
set_source_files_properties(${driver_calls} PROPERTIES COMPILE_OPTIONS ${DECANT_COLD_CODE})
