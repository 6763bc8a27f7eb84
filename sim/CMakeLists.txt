find_package(fmt REQUIRED)
find_package(glm REQUIRED)
find_package(hwy REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(OpenMP REQUIRED COMPONENTS CXX)
find_package(pugixml REQUIRED)
find_package(Threads REQUIRED)
find_package(ZLIB REQUIRED)
pkg_check_modules(Bullet REQUIRED IMPORTED_TARGET bullet-float64)

add_library(decant_sim STATIC
  compute/backend.cpp compute/thread_pool.cpp
  io/base64.cpp io/checkpoint.cpp io/files.cpp io/particle_files.cpp io/text_encoding.cpp io/vtk_writer.cpp
  io/readers/bgeo.cpp io/readers/ply.cpp io/readers/readers.cpp io/readers/table.cpp io/readers/vtk.cpp io/readers/vtu.cpp
  scene/geometry.cpp scene/json_document.cpp scene/load.cpp scene/presets.cpp scene/review.cpp scene/suggest.cpp
  solids/bodies.cpp solids/contact_solver.cpp solids/contacts.cpp solids/shape_mesh.cpp solids/solid_set.cpp
  sph/emitters.cpp sph/packing.cpp sph/seeding.cpp sph/step_planner.cpp
  measure.cpp simulation.cpp)
set_source_files_properties(scene/json_document.cpp scene/load.cpp scene/review.cpp scene/suggest.cpp
  io/readers/ply.cpp io/readers/vtk.cpp io/readers/vtu.cpp PROPERTIES COMPILE_OPTIONS ${DECANT_COLD_CODE})
decant_add_kernels(decant_sim SOURCES sph/liquid_solver.cu)
decant_add_kernels(decant_sim BACKENDS cpu SOURCES compute/device_cpu.cu)
decant_add_kernels(decant_sim BACKENDS emulated SOURCES compute/device_emulated.cu)
decant_add_kernels(decant_sim BACKENDS cuda SOURCES compute/device_cuda.cu)
decant_add_kernels(decant_sim BACKENDS emulated cuda SOURCES compute/thrust_primitives.cu)

file(GLOB bundled_scenes CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/configs/*.json)
decant_embed(decant_sim bundled_scene_files ${bundled_scenes})

target_include_directories(decant_sim PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(decant_sim
  PUBLIC glm::glm fmt::fmt hwy::hwy Threads::Threads
  PRIVATE nlohmann_json::nlohmann_json OpenMP::OpenMP_CXX PkgConfig::Bullet pugixml::pugixml ZLIB::ZLIB)
if(cuda IN_LIST DECANT_BACKENDS)
  target_compile_definitions(decant_sim PUBLIC DECANT_WITH_CUDA)
endif()
