# Finds the CUDA toolkit and defines how one .cu file is built for several back ends.

set(DECANT_BACKENDS cpu emulated)
if(DECANT_CUDA)
  include(CheckLanguage)
  if(NOT CMAKE_CUDA_COMPILER)
    unset(CMAKE_CUDA_COMPILER CACHE)  # a toolkit installed since the last configure must be found
    find_program(CMAKE_CUDA_COMPILER nvcc HINTS ENV CUDA_PATH PATHS /usr/local/cuda PATH_SUFFIXES bin)
  endif()
  if(CMAKE_CUDA_COMPILER)
    execute_process(COMMAND ${CMAKE_CUDA_COMPILER} --version OUTPUT_VARIABLE nvcc_banner)
    string(REGEX MATCH "release ([0-9]+)" nvcc_release "${nvcc_banner}")
    if(CMAKE_MATCH_1 LESS 12)
      message(WARNING "${CMAKE_CUDA_COMPILER} is older than CUDA 12 and lacks C++20: building without CUDA")
    else()
      if(NOT DEFINED CMAKE_CUDA_ARCHITECTURES)
        set(CMAKE_CUDA_ARCHITECTURES 75)  # machine code for sm_75, and PTX for every later GPU
      endif()
      enable_language(CUDA)
      set(CMAKE_CUDA_STANDARD 20)
      set(CMAKE_CUDA20_STANDARD_COMPILE_OPTION -std=c++20)  # CMake learnt these in 3.25.2
      set(CMAKE_CUDA20_EXTENSION_COMPILE_OPTION -std=c++20)
      # 20012: GLM marks defaulted constructors __device__.
      add_compile_options("$<$<COMPILE_LANGUAGE:CUDA>:--extended-lambda;--expt-relaxed-constexpr;-diag-suppress=20012>"
                          "$<$<COMPILE_LANGUAGE:CUDA>:-Xptxas=--warn-on-spills>")
      list(APPEND DECANT_BACKENDS cuda)
    endif()
  endif()
endif()
message(STATUS "Decant back ends: ${DECANT_BACKENDS}")

# decant_add_kernels(TARGET [BACKENDS name...] SOURCES file.cu...)
# Compiles each file once per back end, into the namespace decant::<back end>.
function(decant_add_kernels target)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "BACKENDS;SOURCES")
  foreach(backend IN LISTS DECANT_BACKENDS)
    if(arg_BACKENDS AND NOT backend IN_LIST arg_BACKENDS)
      continue()
    endif()
    string(TOUPPER ${backend} backend_macro)
    foreach(source IN LISTS arg_SOURCES)
      cmake_path(GET source STEM stem)
      if(backend STREQUAL cuda)
        set(unit ${CMAKE_CURRENT_BINARY_DIR}/kernels/${stem}.cuda.cu)
      else()
        set(unit ${CMAKE_CURRENT_BINARY_DIR}/kernels/${stem}.${backend}.cpp)
      endif()
      file(CONFIGURE OUTPUT ${unit} CONTENT
           "#define DECANT_TARGET_${backend_macro} 1\n#include \"${CMAKE_CURRENT_SOURCE_DIR}/${source}\"\n")
      target_sources(${target} PRIVATE ${unit})
    endforeach()
  endforeach()
endfunction()
