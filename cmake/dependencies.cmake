# What the library links. Clients of the installed package include this file too.
find_package(Threads REQUIRED)
find_package(fmt REQUIRED)

foreach(library IN ITEMS cadical bdd)
  if(NOT TARGET hyperstride::${library})
    find_library(HYPERSTRIDE_${library}_LIBRARY ${library} REQUIRED)
    add_library(hyperstride::${library} UNKNOWN IMPORTED GLOBAL)
    set_target_properties(hyperstride::${library} PROPERTIES IMPORTED_LOCATION ${HYPERSTRIDE_${library}_LIBRARY})
  endif()
endforeach()
