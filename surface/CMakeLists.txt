find_package(nlohmann_json REQUIRED)

add_library(decant_surface STATIC)
decant_add_folders(decant_surface . height_field io marching_cubes)
decant_add_kernels(decant_surface SOURCES
  height_field/height_field.cu marching_cubes/marching_cubes.cu screen_space/screen_space.cu)
target_link_libraries(decant_surface PUBLIC decant_sim PRIVATE nlohmann_json::nlohmann_json)

# Shared, so that a program which links it needs none of Decant's own dependencies to build.
add_library(decant_library SHARED)
add_library(Decant::decant ALIAS decant_library)
decant_add_folders(decant_library COLD library)
set_target_properties(decant_library PROPERTIES
  OUTPUT_NAME decant EXPORT_NAME decant VERSION ${PROJECT_VERSION} SOVERSION 0)
target_compile_features(decant_library INTERFACE cxx_std_17)
target_include_directories(decant_library PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/library/include>)
target_link_libraries(decant_library PRIVATE decant_surface)

include(CMakePackageConfigHelpers)
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/Decant)
write_basic_package_version_file(DecantConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(TARGETS decant_library EXPORT Decant INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY library/include/ TYPE INCLUDE)
install(EXPORT Decant FILE DecantConfig.cmake NAMESPACE Decant:: DESTINATION ${package_folder})
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/DecantConfigVersion.cmake DESTINATION ${package_folder})
