# Manufactured solutions over dimensions, degrees, coefficients, hanging nodes and enrichment.
set(box_1 "0 1")
set(box_2 "0 1, 0 1")
set(box_3 "0 1, 0 1, 0 1")
set(degrees_1 1 2 3 5)
set(degrees_2 1 2 3 4)
set(degrees_3 1 2)

foreach(dimension 1 2 3)
  set(along x x+y x+y+z)
  list(INSERT along 0 "")
  list(GET along ${dimension} along)
  foreach(degree ${degrees_${dimension}})
    set(name catalogue.${dimension}d.q${degree})
    set(keys "domain.box=${box_${dimension}}" method.degree=${degree} constants.s=${along})
    pumice_add_check(NAME ${name} FILES varying.ini mixed.ini SET ${keys})
    pumice_add_check(NAME ${name}.hanging FILES varying.ini SET ${keys} "verify.split=s < 0.6")
  endforeach()
endforeach()

foreach(degree 1 2 3)
  pumice_add_check(NAME catalogue.q${degree} SET method.degree=${degree}
                   FILES periodic.ini interface.ini ground-state.ini levels.ini enriched.ini)
endforeach()
