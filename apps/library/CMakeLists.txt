# Shared, so that a program which links it needs none of Decant's own dependencies to build.
add_library(decant_library SHARED world.cpp)
add_library(Decant::decant ALIAS decant_library)
set_target_properties(decant_library PROPERTIES
  OUTPUT_NAME decant EXPORT_NAME decant VERSION ${PROJECT_VERSION} SOVERSION 0)
target_compile_features(decant_library INTERFACE cxx_std_17)
target_include_directories(decant_library PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
target_link_libraries(decant_library PRIVATE decant_surface)

include(CMakePackageConfigHelpers)
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/Decant)
write_basic_package_version_file(DecantConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(TARGETS decant_library EXPORT Decant INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY include/ TYPE INCLUDE)
install(EXPORT Decant FILE DecantConfig.cmake NAMESPACE Decant:: DESTINATION ${package_folder})
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/DecantConfigVersion.cmake DESTINATION ${package_folder})
