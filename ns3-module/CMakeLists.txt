# Cargo builds the Rust core with its glue. The C++ gets ns-3's own flags, like any module's.

find_program(MPAODV_CARGO cargo HINTS "$ENV{HOME}/.cargo/bin")
if(NOT MPAODV_CARGO)
  message(FATAL_ERROR "contrib/mpaodv needs Rust, and cargo is not on PATH: see https://rustup.rs")
endif()
set(MPAODV_CARGO_TARGET_DIR "${CMAKE_CURRENT_BINARY_DIR}/cargo" CACHE PATH "Where cargo builds")

get_filename_component(crate "${CMAKE_CURRENT_SOURCE_DIR}" REALPATH)
get_filename_component(crate "${crate}" DIRECTORY)
set(core "${MPAODV_CARGO_TARGET_DIR}/release/libmpaodv.a")
set(glue "${MPAODV_CARGO_TARGET_DIR}/cxxbridge")
add_custom_target(
  mpaodv-rust
  COMMAND "${CMAKE_COMMAND}" -E env "CXX=${CMAKE_CXX_COMPILER}" "${MPAODV_CARGO}" build --locked
          --release --package mpaodv --lib --no-default-features --features bridge
          --target-dir "${MPAODV_CARGO_TARGET_DIR}"
  BYPRODUCTS "${core}" "${glue}/mpaodv/rust/bridge/routing.rs.h"
             "${glue}/mpaodv/rust/bridge/measure.rs.h" "${glue}/mpaodv/rust/bridge/space.rs.h"
  WORKING_DIRECTORY "${crate}"
  COMMENT "Building the Rust core of mpaodv"
  VERBATIM
)

function(mpaodv_files variable)
  file(GLOB found RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" CONFIGURE_DEPENDS ${ARGN})
  set(${variable} ${found} PARENT_SCOPE)
endfunction()
get_filename_component(shim "${CMAKE_CURRENT_SOURCE_DIR}/../cpp" ABSOLUTE)
# The glue includes mpaodv/cpp/actions.h.
get_filename_component(contrib "${CMAKE_CURRENT_SOURCE_DIR}/../.." ABSOLUTE)
mpaodv_files(
  sources helper/*.cc model/*.cc "${shim}/*.cc" "${shim}/channel/*.cc" "${shim}/classic/*.cc"
          "${shim}/measure/*.cc"
)
mpaodv_files(headers helper/*.h model/*.h)
mpaodv_files(tests test/*.cc)

build_lib(
  LIBNAME mpaodv
  SOURCE_FILES ${sources}
  HEADER_FILES ${headers}
  LIBRARIES_TO_LINK ${mpaodv_needs}
  TEST_SOURCES ${tests}
)

# Older versions of ns-3 compile the sources in a target of their own.
foreach(target ${libmpaodv} ${libmpaodv}-obj)
  if(TARGET ${target})
    add_dependencies(${target} mpaodv-rust)
    target_include_directories(${target} PRIVATE "${shim}")
    target_include_directories(${target} SYSTEM PRIVATE "${glue}" "${contrib}")
  endif()
endforeach()
# The library exports nothing of Rust.
target_link_libraries(
  ${libmpaodv} PRIVATE "${core}" ${CMAKE_DL_LIBS} -pthread -Wl,--exclude-libs,libmpaodv.a
)

if(ENABLE_TESTS AND TARGET "${testmpaodv}")
  target_link_libraries(${testmpaodv} ${mpaodv_tests_need})
endif()
