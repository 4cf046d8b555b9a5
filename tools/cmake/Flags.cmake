set(CMAKE_C_STANDARD 17)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
if(PROJECT_IS_TOP_LEVEL)
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
endif()
add_compile_definitions(_GNU_SOURCE)

# Nothing reads errno or the exception flags after arithmetic, and keeping them stops vectorising.
add_compile_options(-fno-math-errno -fno-trapping-math -ffp-contract=fast -fopenmp-simd)

if(QOSOPT_SANITIZE)
  add_compile_options(-fsanitize=${QOSOPT_SANITIZE} -fno-sanitize-recover=all
                      -fno-omit-frame-pointer)
  add_link_options(-fsanitize=${QOSOPT_SANITIZE})
endif()

function(qosopt_strict target)
  target_compile_options(${target} PRIVATE
    -Wall -Wextra -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wvla
    $<$<BOOL:${QOSOPT_WERROR}>:-Werror>)
endfunction()
