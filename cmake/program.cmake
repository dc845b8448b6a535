# Links the program. Loading shared libraries is a quarter of a short run, so it is static where the machine allows.
include(CheckSourceRuns)

set(Boost_USE_STATIC_LIBS ON)
find_package(Boost REQUIRED COMPONENTS program_options)
target_link_libraries(hyperstride PRIVATE Boost::program_options nlohmann_json::nlohmann_json)

if(HYPERSTRIDE_STATIC AND NOT HYPERSTRIDE_SANITIZE AND NOT HYPERSTRIDE_FUZZ)
  find_library(HYPERSTRIDE_bdd_ARCHIVE libbdd.a)
  find_library(HYPERSTRIDE_cadical_ARCHIVE libcadical.a)
  block()
    set(CMAKE_REQUIRED_LINK_OPTIONS -static-pie)
    set(CMAKE_REQUIRED_LIBRARIES ${HYPERSTRIDE_bdd_ARCHIVE} ${HYPERSTRIDE_cadical_ARCHIVE} Threads::Threads)
    if(HYPERSTRIDE_bdd_ARCHIVE AND HYPERSTRIDE_cadical_ARCHIVE)
      check_source_runs(CXX "#include <thread>\nint main() { std::thread([] {}).join(); }" HYPERSTRIDE_LINKS_STATICALLY)
    endif()
  endblock()
  set(is_static ${HYPERSTRIDE_LINKS_STATICALLY})
endif()

if(NOT is_static)
  target_link_libraries(hyperstride PRIVATE hyperstride_solvers)
  return()
endif()

# The layers go in as files, since as targets they would bring the shared libraries that their other clients use.
add_dependencies(hyperstride hyperstride_solvers)
target_sources(hyperstride PRIVATE cmake/static_fmt.cpp)
target_include_directories(hyperstride PRIVATE $<TARGET_PROPERTY:hyperstride_solvers,INTERFACE_INCLUDE_DIRECTORIES>)
target_link_options(hyperstride PRIVATE -static-pie)
target_link_libraries(hyperstride PRIVATE
  $<TARGET_FILE:hyperstride_solvers> $<TARGET_FILE:hyperstride_encoders> $<TARGET_FILE:hyperstride_core>
  ${HYPERSTRIDE_cadical_ARCHIVE} ${HYPERSTRIDE_bdd_ARCHIVE} Threads::Threads)
