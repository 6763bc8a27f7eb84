cmake_minimum_required(VERSION 3.25)
project(Tilt CXX)

if(DECANT_GIT_URL)
  include(FetchContent)
  FetchContent_Declare(Decant GIT_REPOSITORY ${DECANT_GIT_URL} GIT_TAG HEAD)
  FetchContent_MakeAvailable(Decant)
else()
  find_package(Decant 0.1 REQUIRED)
endif()

add_executable(tilt tilt.cpp)
target_link_libraries(tilt PRIVATE Decant::decant)
