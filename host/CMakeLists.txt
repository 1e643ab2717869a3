add_compile_options(-Wall -Wextra -Wconversion -Wshadow $<$<BOOL:${BLUEGRAIN_WERROR}>:-Werror>)

add_subdirectory(core)
if(BLUEGRAIN_COMMAND)
  add_subdirectory(io)
endif()
