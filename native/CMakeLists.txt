cmake_minimum_required(VERSION 3.15)
project(zbatch C)

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
# What uses MQ must find its library on the loader's path, and never the stand-in by accident.
set(CMAKE_SKIP_RPATH ON)
add_compile_options(-Wall -Wextra)
add_compile_definitions(_GNU_SOURCE)
find_package(Threads REQUIRED)

function(add_addon name)
  add_library(${name} SHARED ${ARGN})
  set_target_properties(${name} PROPERTIES PREFIX "" SUFFIX ".node")
  target_compile_definitions(${name} PRIVATE NAPI_VERSION=8)
  target_include_directories(${name} SYSTEM PRIVATE ${CMAKE_JS_INC})
endfunction()

file(GLOB datasets datasets/*.c emulation/datasets/*.c)
add_addon(datasets ${datasets})

add_library(protocol OBJECT adapter/frame.c adapter/rendezvous.c)
add_addon(adapter adapter/binding.c adapter/peer.c adapter/segment.c)
target_link_libraries(adapter PRIVATE protocol)

file(GLOB system system/*.c emulation/system/*.c)
add_addon(system ${system})
target_link_libraries(system PRIVATE Threads::Threads ${CMAKE_DL_LIBS})

file(GLOB channel client/*.c)
add_library(channel OBJECT ${channel})

file(GLOB library client/library/*.c)
add_library(zbatch SHARED ${library})
target_link_libraries(zbatch PRIVATE protocol channel Threads::Threads)

file(GLOB command client/batch-manager/*.c)
add_executable(batchManagerZos ${command})
set_target_properties(batchManagerZos PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_LIBRARY_OUTPUT_DIRECTORY})
target_link_libraries(batchManagerZos PRIVATE protocol channel Threads::Threads ${CMAKE_DL_LIBS})

add_addon(cobol cobol/addon.c cobol/container.c cobol/faults.c cobol/gnucobol.c cobol/gnucobol_files.c)
target_link_libraries(cobol PRIVATE Threads::Threads ${CMAKE_DL_LIBS})

if(MQ_INCLUDE)
  include_directories(SYSTEM ${MQ_INCLUDE})
  target_compile_definitions(batchManagerZos PRIVATE HAVE_MQ)

  file(GLOB stand_in emulation/mq/*.c)
  add_library(mqm_r SHARED ${stand_in})
  target_link_libraries(mqm_r PRIVATE Threads::Threads)

  add_addon(mqi mqi/mqi.c mqi/values.c)
  target_link_libraries(mqi PRIVATE mqm_r)
endif()
