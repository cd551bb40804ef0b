# usage: cmake -DOUTPUT=page_text.cpp -P embed.cmake
cmake_minimum_required(VERSION 3.25)
include(${CMAKE_CURRENT_LIST_DIR}/../../cmake/Pages.cmake)

add_page(viewer_text ${CMAKE_CURRENT_LIST_DIR})
add_page(quality_text ${CMAKE_CURRENT_LIST_DIR}/quality)
add_page(pointwise_text ${CMAKE_CURRENT_LIST_DIR}/pointwise)
add_page(multiverse_text ${CMAKE_CURRENT_LIST_DIR}/multiverse)
file(WRITE ${OUTPUT} "#include \"report/page/page_file.hpp\"\nnamespace erpmeter::report {\n${code}}\n")
