# Builds the addon under cmake-js, and the WASM module under Emscripten. See scripts/build.mjs.
cmake_minimum_required(VERSION 3.18)
project(twoscale CXX)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

file(GLOB_RECURSE core_sources CONFIGURE_DEPENDS native/core/*.cpp native/interface/*.cpp)

if(EMSCRIPTEN)
  include(wasm/module.cmake)
else()
  find_package(Threads REQUIRED)
  add_library(twoscale MODULE ${core_sources} native/addon/addon.cpp ${CMAKE_JS_SRC})
  set_target_properties(twoscale PROPERTIES PREFIX "" SUFFIX ".node" CXX_VISIBILITY_PRESET hidden)
  target_include_directories(twoscale SYSTEM PRIVATE ${CMAKE_JS_INC})
  target_compile_definitions(twoscale PRIVATE
    NAPI_VERSION=8 NAPI_CPP_EXCEPTIONS NODE_API_NO_EXTERNAL_BUFFERS_ALLOWED)
  target_link_libraries(twoscale PRIVATE Threads::Threads ${CMAKE_JS_LIB})
  # Vectors are passed only to inlined functions, so the warning about their ABI does not apply.
  target_compile_options(twoscale PRIVATE -ffp-contract=fast -Wno-psabi
    $<$<CXX_COMPILER_ID:GNU>:-Wno-free-nonheap-object>) # false alarms in GCC 12
  if(TWOSCALE_SANITIZE) # see scripts/sanitize.mjs; one instruction set compiles in a third of the time
    target_compile_definitions(twoscale PRIVATE TWOSCALE_THIS_PROCESSOR_ONLY)
    target_compile_options(twoscale PRIVATE -O1 -g1 -march=native -fsanitize=${TWOSCALE_SANITIZE}
      -fno-sanitize-recover=all)
    target_link_options(twoscale PRIVATE -fsanitize=${TWOSCALE_SANITIZE})
  endif()
endif()

target_include_directories(twoscale PRIVATE native)
target_compile_options(twoscale PRIVATE -Wall -Wextra -fno-math-errno)
