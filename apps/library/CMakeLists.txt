add_library(decant_library_objects OBJECT)
decant_add_unit(decant_library_objects library meshes.cpp readings.cpp snapshot.cpp world.cpp worlds.cpp)
target_include_directories(decant_library_objects PUBLIC include)
if(TARGET decant_render)
  decant_add_unit(decant_library_objects library_pictures pictures.cpp renderer_cache.cpp)
  target_link_libraries(decant_library_objects PUBLIC decant_render)
else()
  target_sources(decant_library_objects PRIVATE no_pictures.cpp)
  target_link_libraries(decant_library_objects PUBLIC decant_surface)
endif()

# Shared, so that a program which links it needs none of Decant's own dependencies to build.
add_library(decant_library SHARED)
add_library(Decant::decant ALIAS decant_library)
set_target_properties(decant_library PROPERTIES
  OUTPUT_NAME decant EXPORT_NAME decant VERSION ${PROJECT_VERSION} SOVERSION 0)
target_compile_features(decant_library INTERFACE cxx_std_17)
target_include_directories(decant_library PUBLIC
  $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include> $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/sim/core/public>)
target_link_libraries(decant_library PRIVATE decant_library_objects)
# A host's own copy of glad or stb must not take the place of ours.
target_link_options(decant_library PRIVATE LINKER:--exclude-libs,ALL)

include(CMakePackageConfigHelpers)
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/Decant)
write_basic_package_version_file(DecantConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(TARGETS decant_library EXPORT Decant INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY include/ ${PROJECT_SOURCE_DIR}/sim/core/public/ TYPE INCLUDE)
install(EXPORT Decant FILE DecantConfig.cmake NAMESPACE Decant:: DESTINATION ${package_folder})
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/DecantConfigVersion.cmake DESTINATION ${package_folder})
