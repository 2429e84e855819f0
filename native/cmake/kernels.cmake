# Compiles every *_kernel.c once per instruction set. See core/kernel.h.

option(DDSOLVE_EMULATE_AVX512
  "Compile the 512-bit kernel to AVX2 instructions, to test it on a processor without AVX-512" OFF)

function(add_kernel name bits)
  add_library(ddsolve_${name} OBJECT ${kernel_sources} core/kernel.h)
  set_target_properties(ddsolve_${name} PROPERTIES LINKER_LANGUAGE C)
  target_compile_definitions(ddsolve_${name} PRIVATE DD_KERNEL=${name} DD_VECTOR_BITS=${bits})
  target_compile_options(ddsolve_${name} PRIVATE ${ARGN})
  target_sources(ddsolve PRIVATE $<TARGET_OBJECTS:ddsolve_${name}>)
endfunction()

include(CheckSymbolExists)
check_symbol_exists(__x86_64__ "" DDSOLVE_X86_64)

add_kernel(portable 128)
if(DDSOLVE_X86_64)
  set(avx2_flags -mavx2 -mbmi -mbmi2 -mlzcnt -mpopcnt)
  add_kernel(avx2 256 ${avx2_flags})
  if(DDSOLVE_EMULATE_AVX512)
    add_kernel(avx512 512 ${avx2_flags})
    target_compile_definitions(ddsolve PRIVATE DD_EMULATE_AVX512)
  else()
    add_kernel(avx512 512 ${avx2_flags} -mavx512f -mavx512bw -mavx512dq -mavx512vl)
  endif()
endif()
