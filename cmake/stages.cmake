# Run as a script: fails unless each file of `solvers` lies in a stage, and includes only that stage and earlier ones.
cmake_minimum_required(VERSION 3.25)

set(stages sat simulation bdd terms check passes methods provers automata alternation aligned programs exact bounded
  trajectories models properties engines verdict checker)

file(GLOB_RECURSE files RELATIVE ${SOLVERS} ${SOLVERS}/*.cpp ${SOLVERS}/*.hpp)
foreach(file IN LISTS files)
  string(REGEX MATCH "^[^/.]+" stage ${file})
  list(FIND stages ${stage} place)
  if(place EQUAL -1)
    message(SEND_ERROR "solvers/${file} is in none of the stages of cmake/stages.cmake")
    continue()
  endif()
  file(STRINGS ${SOLVERS}/${file} includes REGEX "^#include \"")
  list(TRANSFORM includes REPLACE "^#include \"([^\"]+)\".*" "\\1")
  foreach(included IN LISTS includes)
    string(REGEX MATCH "^[^/.]*" other ${included})
    list(FIND stages "${other}" other_place)
    if(included MATCHES "^\\." OR (included IN_LIST files AND other_place GREATER place))
      message(SEND_ERROR "solvers/${file} includes ${included}, which is not of its own stage or an earlier one")
    endif()
  endforeach()
endforeach()
