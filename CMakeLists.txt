# The entry point when this folder is contrib/mpaodv of an ns-3 source tree.

if(NOT COMMAND build_lib)
  message(FATAL_ERROR "Put this folder in an ns-3 tree as contrib/mpaodv, or build it with make.")
endif()

# ns-3 reads this file as text to learn which modules to enable, so they are all named here.
set(mpaodv_needs ${libenergy} ${libinternet} ${libmobility} ${libtraffic-control} ${libwifi})
set(mpaodv_tests_need
    ${libaodv}
    ${libapplications}
    ${libcsma}
    ${libdsdv}
    ${libflow-monitor}
    ${libolsr}
    ${libpoint-to-point}
)

add_subdirectory(ns3-module)
