# Usage: cmake -DPROGRAM=<folder>/NAME.cl -DOUTPUT=<file.c> -P embed.cmake
# Writes the program, with its includes from this folder resolved, as the C array bg_program_NAME.

function(flatten path result)
  file(READ ${path} text)
  string(REGEX MATCHALL "#include \"[^\"]+\"" includes "${text}")
  foreach(include ${includes})
    string(REGEX REPLACE "#include \"(.+)\"" "\\1" included ${include})
    get_property(seen GLOBAL PROPERTY seen_${included})
    set(body "")
    if(NOT seen)
      set_property(GLOBAL PROPERTY seen_${included} TRUE)
      flatten(${CMAKE_CURRENT_LIST_DIR}/${included} body)
    endif()
    string(REPLACE "${include}" "${body}" text "${text}")
  endforeach()
  set(${result} "${text}" PARENT_SCOPE)
endfunction()

get_filename_component(NAME ${PROGRAM} NAME_WE)
flatten(${PROGRAM} source)
string(HEX "${source}" digits)
string(REGEX REPLACE "(..)" "0x\\1," bytes "${digits}")
file(WRITE ${OUTPUT} "const unsigned char bg_program_${NAME}[] = {${bytes}0};\n")
