# The library, as bluegrain (shared) and bluegrain_static, from one set of objects.
find_package(OpenCL QUIET)
if(OpenCL_INCLUDE_DIR)
  set(has_opencl_headers ON)
else()
  set(OpenCL_INCLUDE_DIR ${CMAKE_CURRENT_SOURCE_DIR}/opencl/fallback)
endif()
if(BLUEGRAIN_LOAD_OPENCL OR NOT OpenCL_FOUND)
  set(loads_opencl ON)
endif()

# The formats and the programs use these objects too.
set(system posix)
if(WIN32)
  set(system windows)
endif()
file(GLOB sources CONFIGURE_DEPENDS system/${system}/*.c core/*.c)
add_library(bluegrain_core OBJECT ${sources})
set_target_properties(bluegrain_core PROPERTIES POSITION_INDEPENDENT_CODE ON
                                                C_VISIBILITY_PRESET hidden)
target_include_directories(bluegrain_core PUBLIC ${PROJECT_SOURCE_DIR}/include
                           ${PROJECT_SOURCE_DIR}/host ${PROJECT_SOURCE_DIR})
target_compile_definitions(bluegrain_core PRIVATE BG_BUILDS_LIBRARY)
set(libraries Threads::Threads m ${CMAKE_DL_LIBS})
target_link_libraries(bluegrain_core PUBLIC ${libraries})

# Sets `result` to a generated C file that holds the OpenCL program at `path`.
function(embed_program path result)
  set(kernels ${PROJECT_SOURCE_DIR}/kernels)
  file(GLOB_RECURSE kernel_files CONFIGURE_DEPENDS ${kernels}/*.h ${kernels}/*.cl)
  get_filename_component(name ${path} NAME_WE)
  set(embedded ${CMAKE_CURRENT_BINARY_DIR}/${name}.c)
  add_custom_command(
    OUTPUT ${embedded}
    COMMAND ${CMAKE_COMMAND} -DPROGRAM=${path} -DOUTPUT=${embedded} -P ${kernels}/embed.cmake
    DEPENDS ${path} ${kernel_files} ${kernels}/embed.cmake)
  set(${result} ${embedded} PARENT_SCOPE)
endfunction()

file(GLOB_RECURSE sources CONFIGURE_DEPENDS opencl/*.c jobs/*.c spatial/*.c buckets/*.c methods/*.c
     requests/*.c)
file(GLOB_RECURSE programs CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/kernels/*_program.cl)
foreach(program ${programs})
  embed_program(${program} embedded)
  list(APPEND sources ${embedded})
endforeach()

function(add_engine_objects name)
  add_library(${name} OBJECT ${ARGN})
  set_target_properties(${name} PROPERTIES POSITION_INDEPENDENT_CODE ON C_VISIBILITY_PRESET hidden)
  target_link_libraries(${name} PUBLIC bluegrain_core)
  target_include_directories(${name} SYSTEM PUBLIC ${OpenCL_INCLUDE_DIR})
  target_compile_definitions(${name} PRIVATE BG_BUILDS_LIBRARY)
  # Lets the compiler turn comparisons of floats into vector code. No result changes.
  target_compile_options(${name} PRIVATE -fno-trapping-math)
endfunction()

add_engine_objects(bluegrain_engine ${sources})
set(objects $<TARGET_OBJECTS:bluegrain_core> $<TARGET_OBJECTS:bluegrain_engine>)

# The hottest kernels have a copy for each kind of wide vectors, chosen at run time.
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  set(avx2_flags -mavx2 -mbmi2)
  set(avx512_flags -mavx512bw -mavx512vl -mbmi2)
  # Some versions of Clang have a further switch for the widest registers.
  include(CheckCCompilerFlag)
  check_c_compiler_flag("-Werror -mevex512" has_evex512_flag)
  if(has_evex512_flag)
    list(APPEND avx512_flags -mevex512)
  endif()
  target_compile_definitions(bluegrain_engine PRIVATE BG_HAS_VECTOR_COPIES)
  foreach(kind avx2 avx512)
    add_engine_objects(bluegrain_${kind} methods/sample/vector_kernels.c)
    target_compile_definitions(bluegrain_${kind} PRIVATE BG_VECTOR_COPY=${kind})
    target_compile_options(bluegrain_${kind} PRIVATE ${${kind}_flags})
    list(APPEND objects $<TARGET_OBJECTS:bluegrain_${kind}>)
  endforeach()
endif()

# Without CLBlast, the C back end does all matrix products.
if(BLUEGRAIN_CLBLAST AND has_opencl_headers)
  find_library(CLBLAST_LIBRARY clblast)
  find_path(CLBLAST_INCLUDE_DIR clblast_c.h)
endif()
if(BLUEGRAIN_CLBLAST AND has_opencl_headers AND CLBLAST_LIBRARY AND CLBLAST_INCLUDE_DIR)
  target_compile_definitions(bluegrain_engine PRIVATE BG_HAS_CLBLAST)
  target_include_directories(bluegrain_engine SYSTEM PRIVATE ${CLBLAST_INCLUDE_DIR})
  set(clblast ${CLBLAST_LIBRARY})
  set(clblast_flag -lclblast)
else()
  message(STATUS "bluegrain: building without CLBlast")
endif()

if(loads_opencl)
  target_compile_definitions(bluegrain_engine PRIVATE BG_LOADS_OPENCL)
else()
  list(APPEND libraries OpenCL::OpenCL ${clblast})
  set(links_opencl ON PARENT_SCOPE)
  set(opencl_flags "${clblast_flag} -lOpenCL" PARENT_SCOPE)
endif()

add_library(bluegrain SHARED ${objects})
add_library(bluegrain_static STATIC ${objects})
foreach(library bluegrain bluegrain_static)
  target_include_directories(${library} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
  add_library(bluegrain::${library} ALIAS ${library})
  target_link_libraries(${library} PRIVATE ${libraries})
  set_target_properties(${library} PROPERTIES OUTPUT_NAME bluegrain
                        LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}
                        ARCHIVE_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
endforeach()
set_target_properties(bluegrain PROPERTIES VERSION ${PROJECT_VERSION}
                                           SOVERSION ${PROJECT_VERSION_MAJOR})
if(MINGW)
  # So that it needs no other file of MinGW's.
  target_link_options(bluegrain PRIVATE -static)
  set_property(TARGET bluegrain PROPERTY RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
endif()
