add_compile_options(-Wall -Wextra -Wconversion -Wshadow $<$<BOOL:${BLUEGRAIN_WERROR}>:-Werror>)

add_subdirectory(core)
include(library.cmake)
if(BLUEGRAIN_COMMAND)
  add_subdirectory(io)
  add_subdirectory(cli)
endif()
