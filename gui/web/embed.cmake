# usage: cmake -DOUTPUT=page_text.cpp -P embed.cmake
cmake_minimum_required(VERSION 3.25)
include(${CMAKE_CURRENT_LIST_DIR}/../../cmake/Pages.cmake)

add_page(page_text ${CMAKE_CURRENT_LIST_DIR})
file(WRITE ${OUTPUT} "#include \"gui/page_text.hpp\"\nnamespace erpmeter::gui {\n${code}}\n")
