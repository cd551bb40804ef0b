# How a library is found on the system, or else compiled from its source.
include(FetchContent)
find_package(PkgConfig QUIET)
if(CMAKE_CROSSCOMPILING)
  set(among_own_headers PATHS /usr/include NO_CMAKE_FIND_ROOT_PATH)
endif()

# Sets `source` to the copy that scripts/setup made, or with ERPMETER_FETCH to a release from GitHub.
function(find_source name)
  set(source ${ERPMETER_SOURCES}/${name})
  if(NOT EXISTS ${source})
    if(NOT ERPMETER_FETCH OR ARGC LESS 3)
      message(FATAL_ERROR "${name} is missing. Run scripts/setup build, or pass -DERPMETER_FETCH=ON.")
    endif()
    # There is no such subfolder, so its own build is not started.
    FetchContent_Declare(${name} GIT_REPOSITORY https://github.com/${ARGV1}.git GIT_TAG ${ARGV2}
                         GIT_SHALLOW ON SOURCE_SUBDIR none)
    FetchContent_MakeAvailable(${name})
    FetchContent_GetProperties(${name} SOURCE_DIR source)
  endif()
  return(PROPAGATE source)
endfunction()

# Defines headers::`name`. Headers are the same for every system, so this also serves a cross build,
# and it avoids Debian's xsimd target, which links a missing xtl.
function(require_headers name header repository tag)
  find_path(${name}_INCLUDE_DIR ${header} PATH_SUFFIXES eigen3 ${among_own_headers})
  set(folder ${${name}_INCLUDE_DIR})
  if(NOT folder)
    find_source(${name} ${repository} ${tag})
    find_path(${name}_FETCHED_DIR ${header} PATHS ${source} PATH_SUFFIXES include src
              NO_DEFAULT_PATH NO_CMAKE_FIND_ROOT_PATH REQUIRED)
    set(folder ${${name}_FETCHED_DIR})
  elseif(folder STREQUAL "/usr/include" AND (CMAKE_CROSSCOMPILING OR NOT folder IN_LIST CMAKE_CXX_IMPLICIT_INCLUDE_DIRECTORIES))
    # The rest of that folder is for another compiler.
    string(REGEX MATCH "[^/]*" entry ${header})
    set(folder ${PROJECT_BINARY_DIR}/headers)
    file(MAKE_DIRECTORY ${folder})
    file(CREATE_LINK /usr/include/${entry} ${folder}/${entry} SYMBOLIC)
  endif()
  add_library(headers::${name} INTERFACE IMPORTED GLOBAL)
  target_include_directories(headers::${name} INTERFACE ${folder})
endfunction()

# Defines library::`name` from files of its SOURCE. Most libraries are a few files, and their own
# builds would spend longer on probing than on compiling.
function(compile_library name)
  cmake_parse_arguments(PARSE_ARGV 1 "" "" "EXCEPT" "SOURCE;FILES;HEADERS;DEFINING;USING")
  find_source(${_SOURCE})
  list(TRANSFORM _FILES PREPEND ${source}/)
  list(TRANSFORM _HEADERS PREPEND ${source}/)
  file(GLOB files ${_FILES})
  if(_EXCEPT)
    list(FILTER files EXCLUDE REGEX "(${_EXCEPT})[^/]*$")
  endif()
  add_library(${name} STATIC ${files})
  add_library(library::${name} ALIAS ${name})
  set_target_properties(${name} PROPERTIES INCLUDE_DIRECTORIES ${PROJECT_BINARY_DIR}/${name}
                        COMPILE_OPTIONS "-w;-O2" COMPILE_DEFINITIONS "${_DEFINING}" C_STANDARD 11)
  target_include_directories(${name} SYSTEM PUBLIC ${_HEADERS})
  target_link_libraries(${name} PUBLIC ${_USING})
endfunction()

# Defines library::`name` from the system's pkg-config `module`, or else as compile_library() does.
function(require_library name module)
  if(PkgConfig_FOUND AND NOT WIN32)
    pkg_check_modules(${name} QUIET IMPORTED_TARGET GLOBAL ${module})
  endif()
  if(TARGET PkgConfig::${name})
    add_library(library::${name} ALIAS PkgConfig::${name})
  else()
    compile_library(${name} ${ARGN})
  endif()
endfunction()

# Defines library::`name`, which programs take from its archive if there is one, as every shared
# library slows their start. Debian's archives are not compiled to go into a shared library.
function(prefer_archive name archive)
  cmake_parse_arguments(PARSE_ARGV 2 "" "" "" "WITH;SHARED")
  add_library(library::${name} INTERFACE IMPORTED GLOBAL)
  find_library(${name}_ARCHIVE ${archive})
  if(${name}_ARCHIVE)
    set(in_program $<STREQUAL:$<TARGET_PROPERTY:TYPE>,EXECUTABLE>)
    target_link_libraries(library::${name} INTERFACE "$<${in_program}:${${name}_ARCHIVE};${_WITH}>"
                          "$<$<NOT:${in_program}>:${_SHARED}>")
  else()
    target_link_libraries(library::${name} INTERFACE ${_SHARED})
  endif()
endfunction()
