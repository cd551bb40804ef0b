# Joins the page's sources into the two halves of one HTML file, as C++.
# usage: cmake -DOUTPUT=page_text.cpp -P embed.cmake
set(here ${CMAKE_CURRENT_LIST_DIR})

# A page that is opened from a file cannot import modules, so they become one script. That needs
# their top-level names to differ, and main.js to be the only one that acts as it is loaded.
file(GLOB modules ${here}/*.js)
list(REMOVE_ITEM modules ${here}/main.js)
set(script "")
foreach(module ${modules} ${here}/main.js)
  file(READ ${module} text)
  string(REGEX REPLACE "import {[^}]*} from \"[^\"]*\";\n" "" text "${text}")
  string(REPLACE "\nexport " "\n" text "${text}")
  string(APPEND script "${text}")
endforeach()

file(READ ${here}/page.html page)
file(READ ${here}/style.css style)
string(REPLACE "<link rel=\"stylesheet\" href=\"style.css\">" "<style>\n${style}</style>" page "${page}")
string(REPLACE "<script type=\"module\" src=\"main.js\"></script>"
               ")page\";\nextern const std::string_view page_end = R\"page(<script type=\"module\">\n${script}</script>"
               page "${page}")
file(WRITE ${OUTPUT} "#include <string_view>\nnamespace erpmeter::report {\n"
                     "extern const std::string_view page_start = R\"page(${page})page\";\n}\n")
