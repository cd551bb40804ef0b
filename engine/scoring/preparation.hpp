// One group of requests as it applies to one ERPset.
#pragma once

#include <cstddef>
#include <functional>

#include "engine/data/selected.hpp"
#include "engine/request/request_groups.hpp"
#include "engine/transform/transformer.hpp"

namespace erpmeter::engine {

struct Preparation {
  const RequestGroup& group;
  const Transformer& transformer;
  const Transformed& transformed;
  const Selected& selected;
  const CompiledPlan& plan;
};

// For callers that go on to resample the epochs behind the ERPset.
using PassVisitor = std::function<void(const Preparation&)>;

}  // namespace erpmeter::engine
