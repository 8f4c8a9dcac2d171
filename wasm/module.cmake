# A bare module, without Emscripten's JavaScript: src/core/wasm.ts loads it in Node and browsers.
add_executable(twoscale ${core_sources} wasm/module.cpp)
set_target_properties(twoscale PROPERTIES SUFFIX ".wasm")
target_compile_definitions(twoscale PRIVATE TWOSCALE_NO_THREADS TWOSCALE_NO_EXCEPTIONS)
target_compile_options(twoscale PRIVATE -msimd128 -mbulk-memory -mnontrapping-fptoint -fno-exceptions)
target_link_options(twoscale PRIVATE
  --no-entry
  -msimd128
  -sSTANDALONE_WASM
  -sALLOW_MEMORY_GROWTH
  -sMAXIMUM_MEMORY=4GB
  -sERROR_ON_UNDEFINED_SYMBOLS=0 # `fail` comes from the loader
  -sEXPORTED_FUNCTIONS=_twoscale_open,_twoscale_close,_twoscale_functions,_twoscale_call,_malloc,_free)
