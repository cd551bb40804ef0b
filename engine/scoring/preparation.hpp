// One ERPset as one group of requests wants it: transformed, with its bins and channels chosen.
#pragma once

#include <memory>

#include "engine/data/selected.hpp"
#include "engine/data/tensor.hpp"
#include "engine/request/request_groups.hpp"
#include "engine/transform/transformer.hpp"

namespace erpmeter::engine {

// It must not outlive its arguments.
struct Preparation {
  Preparation(ErpsetView erpset, const RequestGroup& requests, const Transformer& steps,
              const Precedent* precedent, Warnings& warnings)
      : group(requests),
        transformer(steps),
        view(steps.apply(erpset, *transformed, warnings)),
        selected(select(view, requests.selection, precedent, warnings.about_file)) {
    verify(view, selected);
  }

  // Another choice from the same transformed ERPset.
  Preparation(const Preparation& other, const RequestGroup& requests, const Precedent* precedent,
              Warnings& warnings)
      : group(requests),
        transformer(other.transformer),
        transformed(other.transformed),
        view(other.view),
        selected(select(view, requests.selection, precedent, warnings.about_file)) {
    verify(view, selected);
  }

  // A copy of the chosen waveforms.
  [[nodiscard]] Tensor gathered() const {
    Tensor tensor({1, selected.bins.size(), selected.channels.size(), view.waveforms().stride});
    gather(view, selected, tensor.at(0));
    return tensor;
  }

  const RequestGroup& group;
  const Transformer& transformer;
  std::shared_ptr<Transformed> transformed = std::make_shared<Transformed>();  // `view` may show it
  ErpsetView view;
  Selected selected;
};

}  // namespace erpmeter::engine
