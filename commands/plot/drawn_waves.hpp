// Which waves of each person go into a figure: bins and a contrast, at the chosen channels.
#pragma once

#include "engine/data/contrast.hpp"
#include "engine/plan/placement.hpp"
#include "engine/scoring/preparation.hpp"
#include "report/figure/averages.hpp"

namespace erpmeter::command {

// What the averages are for. A measure subtracts its own baseline.
enum class Use : std::uint8_t { drawing, measuring };

class DrawnWaves {
 public:
  // `first` decides what bins and channels are meant. The contrast's wave comes last.
  DrawnWaves(const engine::Executor& executor, engine::ErpsetView first, const Request& request,
             std::string_view contrast, Use use, Warnings& warnings);

  // The ERPset must conform to the first, whose labels it is given. Any thread may call it.
  [[nodiscard]] engine::PersonWaves of(engine::StoredErpset& stored, Warnings& warnings) const;

  // Of the first, after any equations.
  [[nodiscard]] const Erpset& description() const { return description_; }
  [[nodiscard]] const engine::Selected& selected() const { return precedent_.selected; }
  // As yet without their samples. The first so many get these names, and a contrast that has none
  // is called after its bins.
  [[nodiscard]] std::vector<report::Condition> conditions(std::span<const std::string> names) const;
  [[nodiscard]] std::size_t waves() const { return drawn_bins_ + (terms_.empty() ? 0 : 1); }
  [[nodiscard]] std::size_t drawn_bins() const { return drawn_bins_; }
  [[nodiscard]] bool changes_channels() const;
  [[nodiscard]] std::string baseline_in_words() const;
  // The first's own, as [channel][sample]; none for a contrast or a mean of channels.
  [[nodiscard]] std::vector<double> stored_errors(const report::Condition& condition) const;

 private:
  void choose_bins(std::string_view contrast, Warnings& warnings);
  void choose_channels(Warnings& warnings);
  void warn_of_gaps(const engine::PersonWaves& bins, Warnings& warnings) const;

  engine::RequestGroup group_;
  engine::Transformer transformer_;
  Use use_;
  Erpset stored_;  // the first, before any transform
  Erpset description_;
  engine::Placement placement_;
  engine::Precedent precedent_;
  std::vector<engine::ContrastTerm> terms_;  // by places among the selected bins
  std::size_t drawn_bins_ = 0;
};

}  // namespace erpmeter::command
