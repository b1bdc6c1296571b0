graph [
  directed 1
  multigraph 1
  plotplan_format 2
  direct_limit 12.0
  site_width 40.0
  site_depth 30.0
  regions "{&#34;Tank farm&#34;: [[25.0, 0.0], [40.0, 0.0], [40.0, 12.0], [25.0, 12.0]]}"
  node [
    id 0
    width 2.0
    depth 1.0
    x 5.0
    y 17.0
    rotation 0.0
    rotations "[0, 180]"
    class "Pump"
    access_width 2.5
    rack_distance 1.5
    in_row "pumps"
    label "P-1A"
  ]
  node [
    id 1
    width 2.0
    depth 1.0
    x 9.0
    y 17.0
    rotation 0.0
    rotations "[0, 180]"
    class "pump"
    access_width 2.5
    rack_distance 1.5
    in_row "pumps"
    label "P-1B"
  ]
  node [
    id 2
    width 6.0
    depth 6.0
    x 30.0
    y 6.0
    rotation 0.0
    class "tank"
    in_region "Tank farm"
    label "TK-1"
  ]
  node [
    id 3
    width 4.0
    depth 2.0
    x 16.0
    y 16.5
    rotation 0.0
    access_width 1.0
    rack_distance 0.0
    rigid_group "skid"
    label "K-1"
  ]
  node [
    id 4
    width 4.0
    depth 1.0
    x 16.0
    y 14.0
    rotation 0.0
    ports "{&#34;w&#34;: [2.0, 0.0]}"
    access_width 1.0
    rigid_group "skid"
    label "E-1"
  ]
  node [
    id 5
    tie_in 1
    x 0.0
    y 20.0
    rotation 0.0
    fixed 1
    label "TP-1"
  ]
  node [
    id 6
    kind "header"
    cost 260.0
    via_rack "RACK"
    Fluid "water"
    label "CWS"
  ]
  node [
    id 7
    kind "rack"
    width 5.0
    cost 900.0
    points "[[0.0, 20.0], [30.0, 20.0]]"
    Tiers 2
    label "RACK"
  ]
  edge [
    source 2
    target 0
    cost 100.0
    via_rack "RACK"
    key 0
  ]
  edge [
    source 1
    target 3
    cost 80.0
    via_rack "any"
    key 1
  ]
  edge [
    source 3
    target 4
    cost 9000.0
    cluster "oil"
    structure "dry"
    structure_cost 0.0
    key 2
  ]
  edge [
    source 5
    target 6
    cost 260.0
    key 3
  ]
  edge [
    source 6
    target 4
    cost 50.0
    target_port "w"
    cluster "oil"
    structure "wet"
    structure_cost 0.0
    key 4
  ]
  edge [
    source 0
    target 1
    kind "near"
    distance 2.0
    key 5
  ]
  edge [
    source 3
    target 4
    kind "near"
    distance 1.0
    cluster "oil"
    structure "dry"
    structure_cost 0.0
    key 6
  ]
]
