cmake_minimum_required(VERSION 3.15)
project(zbatch C)

set(CMAKE_C_STANDARD 11)
# The addon must find its MQ library on the loader's path, and never the stand-in by accident.
set(CMAKE_SKIP_RPATH ON)
add_compile_options(-Wall -Wextra)
include_directories(SYSTEM ${MQ_INCLUDE})
find_package(Threads REQUIRED)

file(GLOB stand_in emulation/mq/*.c)
add_library(mqm_r SHARED ${stand_in})
set_target_properties(mqm_r PROPERTIES C_VISIBILITY_PRESET hidden)
target_link_libraries(mqm_r PRIVATE Threads::Threads)

add_library(mqi SHARED mqi/mqi.c mqi/values.c)
set_target_properties(mqi PROPERTIES PREFIX "" SUFFIX ".node" C_VISIBILITY_PRESET hidden)
target_compile_definitions(mqi PRIVATE NAPI_VERSION=8)
target_include_directories(mqi SYSTEM PRIVATE ${CMAKE_JS_INC})
target_link_libraries(mqi PRIVATE mqm_r)
