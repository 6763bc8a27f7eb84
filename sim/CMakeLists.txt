find_package(assimp REQUIRED)
find_package(fmt REQUIRED)
find_package(glm REQUIRED)
find_package(hwy REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(OpenMP REQUIRED COMPONENTS CXX)
find_package(pugixml REQUIRED)
find_package(Threads REQUIRED)
find_package(ZLIB REQUIRED)
pkg_check_modules(Bullet REQUIRED IMPORTED_TARGET bullet-float64)
pkg_check_modules(Stb REQUIRED IMPORTED_TARGET stb)

add_library(decant_sim STATIC)
decant_add_folders(decant_sim . compute io models solids sph waves)
decant_add_folders(decant_sim COLD io/readers scene)
decant_add_kernels(decant_sim SOURCES sph/liquid_solver.cu waves/wave_solver.cu whitewater/whitewater.cu)
decant_add_kernels(decant_sim BACKENDS cpu SOURCES compute/device_cpu.cu)
decant_add_kernels(decant_sim BACKENDS emulated SOURCES compute/device_emulated.cu)
decant_add_kernels(decant_sim BACKENDS cuda SOURCES compute/device_cuda.cu)
decant_add_kernels(decant_sim BACKENDS emulated cuda SOURCES compute/thrust_primitives.cu)

file(GLOB bundled_scenes CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/configs/*.json)
decant_embed(decant_sim bundled_scene_files ${bundled_scenes})
file(GLOB bundled_models CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/configs/models/*.obj)
decant_embed(decant_sim bundled_model_files ${bundled_models})

target_include_directories(decant_sim PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(decant_sim
  PUBLIC glm::glm fmt::fmt hwy::hwy Threads::Threads
  PRIVATE assimp::assimp nlohmann_json::nlohmann_json OpenMP::OpenMP_CXX PkgConfig::Bullet PkgConfig::Stb
          pugixml::pugixml ZLIB::ZLIB)
if(cuda IN_LIST DECANT_BACKENDS)
  target_compile_definitions(decant_sim PUBLIC DECANT_WITH_CUDA)
endif()
