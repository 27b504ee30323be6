// The growth per step of the linear bound l(k+1) = W(k) l(k): rho(W(P-1)...W(0))^(1/P).

#include "radius/perron.hpp"
#include "transnn/bounds.hpp"

namespace transnn {

SpectralRadius spectral_radius(const Model& model, const Monitor& monitor) {
  require_valid(model);
  Pacer pacer(monitor);
  pacer.poll(0);
  return radius::with_room_for_rounding(model.period == 1 ? radius::static_radius(model, pacer)
                                                          : radius::periodic_radius(model, pacer));
}

}  // namespace transnn
