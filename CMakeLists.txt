# The Python extension: the C library behind cffi glue that is generated from its headers.
cmake_minimum_required(VERSION 3.18)
project(ddsolve LANGUAGES C)

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)

set(BUILD_SHARED_LIBS OFF)
set(CMAKE_C_VISIBILITY_PRESET hidden)
add_subdirectory(native)

set(headers ${PROJECT_SOURCE_DIR}/native/include/ddsolve.h ${PROJECT_SOURCE_DIR}/native/formats/formats.h)
set(generator ${PROJECT_SOURCE_DIR}/native/cmake/generate_binding.py)
add_custom_command(
  OUTPUT binding.c
  COMMAND Python::Interpreter ${generator} binding.c ${headers}
  DEPENDS ${generator} ${headers}
  VERBATIM)

Python_add_library(_library MODULE ${PROJECT_BINARY_DIR}/binding.c)
set_target_properties(_library PROPERTIES SUFFIX .abi3.so)
target_compile_options(_library PRIVATE -O1)
target_link_libraries(_library PRIVATE ddsolve)
install(TARGETS _library DESTINATION ddsolve/_native)
