cmake_minimum_required(VERSION 3.18)
project(heaviest_set LANGUAGES C)

find_package(ddsolve REQUIRED)
add_executable(heaviest_set heaviest_set.c)
target_link_libraries(heaviest_set PRIVATE ddsolve::ddsolve)
