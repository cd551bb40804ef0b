// What the files of a study share, who differs, and how many trials they have.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "erpmeter/erpset.hpp"

namespace erpmeter::report {

class StudySummary {
 public:
  void add(const Erpset& erpset);
  [[nodiscard]] std::string describe(bool wants_json) const;

  // One form that the epoch, the bins or the channels take.
  struct Variant {
    std::vector<std::string> items;
    std::vector<std::string> files;
  };
  struct Aspect {
    std::string name;
    std::vector<Variant> variants{};
  };
  struct Trials {
    std::string bin;
    std::vector<double> accepted{};
    std::string file_with_fewest{};
    double fewest = 0;
  };

 private:
  std::size_t erpsets_ = 0;
  std::vector<Aspect> aspects_{{"Epoch"}, {"Bins"}, {"Channels"}};
  std::vector<Trials> trials_;
  std::map<std::string, std::size_t> place_of_bin_;
};

}  // namespace erpmeter::report
