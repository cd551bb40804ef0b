// The waveforms of a whole group that a plan asks for, gathered into tensors.
#pragma once

#include <string>
#include <vector>

#include "base/caller.hpp"
#include "engine/data/contrast.hpp"
#include "engine/data/member.hpp"
#include "engine/data/tensor.hpp"
#include "engine/plan/compiled_plan.hpp"
#include "engine/request/request_groups.hpp"
#include "engine/scoring/preparation.hpp"

namespace erpmeter::engine {

// For the requests that have one selection.
struct GroupPart {
  RequestGroup group;
  std::optional<Transformer> transformer;
  std::string contrast;             // "2-1", if its one bin is that difference wave
  std::vector<ContrastTerm> terms;  // of any other contrast, by places in the tensor
  Precedent precedent;              // which saves choosing the channels again for each file
  CompiledPlan plan;
  std::vector<RequestScores> descriptions;     // of each measure, without scores
  std::vector<std::vector<SelectedBin>> bins;  // [file][bin]
  Tensor tensor;

  [[nodiscard]] bool has_bin(std::size_t file, std::size_t bin) const {
    return !bins[file][bin].is_empty;
  }
  [[nodiscard]] bool has_every_bin(std::size_t file) const;
  [[nodiscard]] bool has_weighted_sum() const { return !terms.empty() && !is_pair(terms); }
  [[nodiscard]] bool has_contrast_of_cells() const { return !terms.empty() && terms[0].channel; }
  // The terms' weighted sum of a file's waves. Those that have no channel are at `channel`.
  void write_contrast_wave(std::size_t file, std::size_t channel, double* wave) const;
  [[nodiscard]] Preparation prepare(ErpsetView erpset, Warnings& warnings) const;
};

struct Contrast {
  std::string bins;          // as typed; empty for none
  bool is_one_wave = false;  // a pair's difference is kept, rather than both
};

class GroupTensors {
 public:
  // One file's share of each part.
  struct Contribution {
    Member member;
    std::vector<std::vector<SelectedBin>> bins;
    std::vector<Tensor> tensors;
  };

  // `first` decides what bins and channels the requests mean. It still has to be added.
  GroupTensors(const Executor& executor, ErpsetView first, const Plan& plan,
               const Contrast& contrast, std::size_t most_files, Warnings& warnings);

  // The ERPset must conform to the first, whose labels it is given. Any thread may call it.
  [[nodiscard]] Contribution contribution_of(StoredErpset& stored, Warnings& warnings) const;
  void add(const Contribution& contribution);
  // What is left may outlive the inputs and the executor.
  void forget_waveforms();

  [[nodiscard]] const Erpset& first() const { return first_; }
  // Of each request, in the plan's order.
  [[nodiscard]] std::vector<RequestScores> descriptions() const;
  [[nodiscard]] const std::vector<Member>& members() const { return members_; }
  [[nodiscard]] const std::vector<GroupPart>& parts() const { return parts_; }

 private:
  Erpset first_;  // its samples may be missing
  std::size_t most_files_;
  std::vector<Member> members_;
  std::vector<GroupPart> parts_;
};

}  // namespace erpmeter::engine
