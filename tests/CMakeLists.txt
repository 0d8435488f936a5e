find_package(Catch2 REQUIRED)
find_package(orocos_kdl REQUIRED)
find_package(Threads REQUIRED)

set(SPRAYKIN_SHARED_DIR ${PROJECT_SOURCE_DIR}/../shared
    CACHE PATH "The public sample files that some tests read")

add_library(test_support OBJECT support/main.cpp support/allocations.cpp)
target_include_directories(test_support PUBLIC .)
target_compile_definitions(test_support PUBLIC SPRAYKIN_SHARED_DIR="${SPRAYKIN_SHARED_DIR}"
                                               SPRAYKIN_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_link_libraries(test_support PUBLIC spraykin::spraykin Catch2::Catch2 ${orocos_kdl_LIBRARIES}
                                          Threads::Threads)

# One program for each folder, compiled as one file: parsing Eigen and Catch2 and instantiating the
# same templates is most of the build. So each test file keeps its names in a namespace of its own.
function(add_test_folder folder)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  if(NOT sources)
    return()
  endif()
  add_executable(test_${folder} ${sources})
  set_target_properties(test_${folder} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  target_link_libraries(test_${folder} PRIVATE test_support ${ARGN})
  add_test(NAME ${folder} COMMAND test_${folder})
  set_tests_properties(${folder} PROPERTIES SKIP_RETURN_CODE 77)
endfunction()

foreach(folder spray control task robot surface path analysis)
  add_test_folder(${folder})
endforeach()
add_test_folder(io spraykin::urdf spraykin::ur_calibration)

if(TARGET spraykin_program)
  find_package(nlohmann_json REQUIRED)
  add_test_folder(cli nlohmann_json::nlohmann_json)
  add_dependencies(test_cli spraykin_program)
  target_compile_definitions(test_cli PRIVATE SPRAYKIN_PROGRAM="$<TARGET_FILE:spraykin_program>")
endif()

if(SPRAYKIN_INSTALL AND TARGET spraykin_program)
  add_test(NAME package COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/package/run ${PROJECT_BINARY_DIR})
endif()
