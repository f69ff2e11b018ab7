foreach(example mpaodv-failover mpaodv-monitor)
  build_lib_example(
    NAME ${example}
    SOURCE_FILES ${example}.cc
    LIBRARIES_TO_LINK ${mpaodv_needs} ${libaodv} ${libapplications} ${libolsr}
  )
endforeach()
