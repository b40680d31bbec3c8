# A made-up backbone of six sites: a ring with one chord. It shows a network file that is completed when it is read:
#   rbd evaluate models/backbone.gml --source Harbour --sink Summit --links 99%
# Two cables lie side by side between Harbour and Mill, and the radio link has a value of its own.
graph [
  label "Backbone"
  node [ id 0 label "Harbour" x 0 y 1 ]
  node [ id 1 label "Mill" x 1 y 2 ]
  node [ id 2 label "Quarry" x 2 y 2 ]
  node [ id 3 label "Summit" x 3 y 1 ]
  node [ id 4 label "Forest" x 2 y 0 ]
  node [ id 5 label "Ferry" x 1 y 0 ]
  edge [ source 0 target 1 ]
  edge [ source 0 target 1 ]
  edge [ source 1 target 2 ]
  edge [ source 2 target 3 ]
  edge [ source 3 target 4 ]
  edge [ source 4 target 5 ]
  edge [ source 5 target 0 ]
  edge [ source 1 target 4 medium "radio" probability 0.9 ]
]
