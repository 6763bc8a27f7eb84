find_package(embree 3 REQUIRED)
find_package(OpenGL REQUIRED COMPONENTS EGL OpenGL)
pkg_check_modules(Stb REQUIRED IMPORTED_TARGET stb)
find_program(DECANT_GLAD glad REQUIRED)

set(glad_folder ${CMAKE_CURRENT_BINARY_DIR}/glad)
if(NOT EXISTS ${glad_folder}/src/gl.c)
  execute_process(COMMAND ${DECANT_GLAD} --api gl:core=3.3 --extensions= --reproducible --quiet --out-path ${glad_folder} c
                  COMMAND_ERROR_IS_FATAL ANY)
endif()

add_library(decant_render STATIC ${glad_folder}/src/gl.c)
decant_add_folders(decant_render . raytrace)
decant_add_folders(decant_render COLD gl output passes)
file(GLOB shaders CONFIGURE_DEPENDS shaders/*.glsl)
decant_embed(decant_render shader_files ${shaders})
target_include_directories(decant_render SYSTEM PUBLIC ${glad_folder}/include)
target_link_libraries(decant_render PUBLIC decant_surface PRIVATE embree OpenGL::EGL PkgConfig::Stb)
