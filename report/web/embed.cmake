# Joins each page's sources into the two halves of one HTML file, as C++.
# usage: cmake -DOUTPUT=page_text.cpp -P embed.cmake
cmake_minimum_required(VERSION 3.25)

# A page that is opened from a file cannot import modules, so they become one script, in which each
# follows those that it imports. That needs their top-level names to differ.
function(add_module path)
  if(path IN_LIST modules)
    return()
  endif()
  list(APPEND modules ${path})
  cmake_path(GET path PARENT_PATH folder)
  file(READ ${path} text)
  string(REGEX MATCHALL "from \"[^\"]*\\.js\"" imports "${text}")
  foreach(import IN LISTS imports)
    string(REGEX REPLACE "from \"(.*)\"" "\\1" name "${import}")
    cmake_path(ABSOLUTE_PATH name BASE_DIRECTORY ${folder} NORMALIZE)
    add_module(${name})
  endforeach()
  string(REGEX REPLACE "import {[^}]*} from \"[^\"]*\";\n" "" text "${text}")
  string(REPLACE "\nexport " "\n" text "${text}")
  string(APPEND script "${text}")
  return(PROPAGATE modules script)
endfunction()

function(add_page name folder)
  add_module(${folder}/main.js)
  file(READ ${folder}/page.html page)
  while(page MATCHES "<link rel=\"stylesheet\" href=\"([^\"]*)\">")
    file(READ ${folder}/${CMAKE_MATCH_1} style)
    string(REPLACE "${CMAKE_MATCH_0}" "<style>\n${style}</style>" page "${page}")
  endwhile()
  string(REPLACE "<script type=\"module\" src=\"main.js\"></script>"
                 ")page\",\nR\"page(<script type=\"module\">\n${script}</script>" page "${page}")
  string(APPEND code "extern constinit const PageText ${name}{R\"page(${page})page\"};\n")
  return(PROPAGATE code)
endfunction()

add_page(viewer_text ${CMAKE_CURRENT_LIST_DIR})
add_page(quality_text ${CMAKE_CURRENT_LIST_DIR}/quality)
add_page(pointwise_text ${CMAKE_CURRENT_LIST_DIR}/pointwise)
add_page(multiverse_text ${CMAKE_CURRENT_LIST_DIR}/multiverse)
file(WRITE ${OUTPUT} "#include \"report/page/page_file.hpp\"\nnamespace erpmeter::report {\n${code}}\n")
