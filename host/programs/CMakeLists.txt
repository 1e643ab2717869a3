file(GLOB_RECURSE sources CONFIGURE_DEPENDS command/shared/*.c command/subcommands/*.c
     synthetic/*.c workloads/*.c)
add_library(bluegrain_programs STATIC ${sources})
target_link_libraries(bluegrain_programs PUBLIC bluegrain_formats bluegrain_static)
target_include_directories(bluegrain_programs SYSTEM PRIVATE
                           $<TARGET_PROPERTY:bluegrain_engine,INTERFACE_SYSTEM_INCLUDE_DIRECTORIES>)

function(add_program target name)
  add_executable(${target} ${ARGN})
  target_link_libraries(${target} PRIVATE bluegrain_programs)
  set_target_properties(${target} PROPERTIES OUTPUT_NAME ${name}
                                             RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
endfunction()

add_program(bluegrain_command bluegrain command/main.c)

if(MPI_C_FOUND)
  file(GLOB sources CONFIGURE_DEPENDS mpi/*.c)
  add_program(bluegrain_mpi bluegrain-mpi ${sources})
  target_link_libraries(bluegrain_mpi PRIVATE MPI::MPI_C)
endif()
