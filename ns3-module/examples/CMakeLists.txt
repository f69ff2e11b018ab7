foreach(example mpaodv-failover mpaodv-manet mpaodv-monitor)
  build_lib_example(
    NAME ${example}
    SOURCE_FILES ${example}.cc
    LIBRARIES_TO_LINK ${mpaodv_needs} ${libaodv} ${libapplications} ${libdsdv} ${libolsr}
  )
endforeach()
