// Applies a transform to ERPsets. Its equations are parsed once.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "base/caller.hpp"
#include "engine/data/erpset_view.hpp"
#include "engine/equations/syntax.hpp"
#include "engine/run/executor.hpp"
#include "engine/transform/transformed.hpp"
#include "erpmeter/transform.hpp"

namespace erpmeter::engine {

// It may be used from several threads.
class Transformer {
 public:
  // With a `contrast`, the last step leaves only that difference wave.
  Transformer(const Executor& executor, Transform transform, std::string contrast = "",
              int min_trials = 0);

  [[nodiscard]] bool mixes_bins() const;
  // Whether it commutes with averaging.
  [[nodiscard]] bool is_affine() const;

  // The result, which is the one in `work` or, if there is nothing to do, `erpset` itself.
  ErpsetView apply(ErpsetView erpset, Transformed& work, Warnings& warnings) const;

 private:
  struct Filters;

  [[nodiscard]] std::shared_ptr<const Filters> filters_for(const TimeAxis& axis) const;
  void filter(Erpset& erpset, Warnings& warnings) const;
  void keep_difference(Transformed& work, std::vector<std::string>& warnings) const;
  void warn_of_few_trials(const Erpset& original, const Transformed& work,
                          std::vector<std::string>& warnings) const;

  const Executor& executor_;
  Transform transform_;
  std::string contrast_;
  int min_trials_;
  std::vector<StatementList> lists_;
  mutable std::shared_ptr<const Filters> last_filters_;  // read and written atomically
};

}  // namespace erpmeter::engine
