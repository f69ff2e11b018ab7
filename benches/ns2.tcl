# One simulation in ns-2, for ns2.py. It prints the trace's lines about data and routing packets.
# Usage: ns ns2.tcl PROTOCOL NODES WIDTH HEIGHT SECONDS MOVEMENT_FILE TRAFFIC_FILE
lassign $argv protocol nodes width height seconds movement traffic

Mac/802_11 set dataRate_ 2Mb
Mac/802_11 set basicRate_ 1Mb

set ns_ [new Simulator]
set trace [open {| grep -E {^[sr] [^ ]+ [^ ]+ AGT |^[sf] [^ ]+ [^ ]+ RTR .* AOM?DV } >@stdout} w]
$ns_ trace-all $trace
set field [new Topography]
$field load_flatgrid $width $height
set god_ [create-god $nodes]

$ns_ node-config -adhocRouting $protocol -llType LL -macType Mac/802_11 \
    -ifqType Queue/DropTail/PriQueue -ifqLen 50 -antType Antenna/OmniAntenna \
    -propType Propagation/TwoRayGround -phyType Phy/WirelessPhy \
    -channel [new Channel/WirelessChannel] -topoInstance $field \
    -agentTrace ON -routerTrace ON -macTrace OFF -movementTrace OFF
for {set i 0} {$i < $nodes} {incr i} {
    set node_($i) [$ns_ node]
    $node_($i) random-motion 0
}
source $movement
source $traffic

# Our flows too stop five seconds before the end.
foreach flow [array names cbr_] {
    $ns_ at [expr {$seconds - 5}] "$cbr_($flow) stop"
}
$ns_ at $seconds "$ns_ flush-trace; close $trace; exit 0"
$ns_ run
