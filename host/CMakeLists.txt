add_compile_options(-Wall -Wextra -Wconversion -Wshadow $<$<BOOL:${BLUEGRAIN_WERROR}>:-Werror>)
# Whole constants are enumerators here, also where they meet floats.
add_compile_options($<$<C_COMPILER_ID:Clang>:-Wno-enum-float-conversion>)
if(MINGW)
  # Its own isfinite() sets this off.
  add_compile_options(-Wno-float-conversion)
endif()

add_subdirectory(library)
if(BLUEGRAIN_COMMAND)
  add_subdirectory(formats)
  add_subdirectory(programs)
endif()
if(BLUEGRAIN_INSTALL)
  include(programs/packaging/install.cmake)
endif()
