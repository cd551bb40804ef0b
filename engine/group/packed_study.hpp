// The waveforms of a whole group that a plan asks for, packed into tensors.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "engine/plan/compiled_plan.hpp"
#include "engine/request/request_groups.hpp"
#include "engine/run/reporter.hpp"
#include "engine/scoring/selected.hpp"
#include "engine/scoring/tensor.hpp"

namespace erpmeter::engine {

struct Member {
  std::filesystem::path path;
  std::string name;
};

// For the requests that have one selection.
struct PackedPart {
  RequestGroup group;
  CompiledPlan plan;
  std::vector<RequestScores> descriptions;     // of each measure, without scores
  std::vector<std::vector<SelectedBin>> bins;  // [file][bin]
  Tensor tensor;

  [[nodiscard]] bool has_bin(std::size_t file, std::size_t bin) const {
    return !bins[file][bin].is_empty;
  }
  [[nodiscard]] bool has_every_bin(std::size_t file) const;
};

class PackedStudy {
 public:
  // One file's share of each part.
  struct Contribution {
    Member member;
    std::vector<std::vector<SelectedBin>> bins;
    std::vector<Tensor> tensors;
  };

  // `first` decides what bins and channels the requests mean. It still has to be added.
  PackedStudy(Erpset first, Plan plan, const std::string& contrast, bool ignore_labels,
              std::size_t most_files, Warnings& warnings);

  // Safe to call from several threads.
  [[nodiscard]] Contribution prepare(Erpset erpset, Warnings& warnings) const;
  void add(const Contribution& contribution);

  [[nodiscard]] const TimeAxis& axis() const { return first_.axis; }
  // Of each request, in the plan's order.
  [[nodiscard]] std::vector<RequestScores> descriptions() const;
  [[nodiscard]] const std::vector<Member>& members() const { return members_; }
  [[nodiscard]] const std::vector<PackedPart>& parts() const { return parts_; }

 private:
  Erpset first_;
  bool ignore_labels_;
  std::vector<Member> members_;
  std::vector<PackedPart> parts_;
};

}  // namespace erpmeter::engine
