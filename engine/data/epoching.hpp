// Where a recording's epochs were cut, and which of them are marked.
#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "engine/data/dataset.hpp"
#include "engine/data/event_list.hpp"

namespace erpmeter::engine {

// One of EEGLAB's vectors of marks for rejection, such as rejmanual, with its twin for channels.
struct Marks {
  static constexpr std::string_view manual = "rejmanual";  // ERPLAB's tests set this one

  std::string name;
  std::vector<bool> epochs;
  // Of each epoch, by label, as later steps may renumber them. A file may leave it all empty.
  std::vector<std::vector<std::string>> channels{};
};

struct Epoching {
  struct Cut {
    std::size_t home = 0;  // the row that it is locked to
    // The rows that lie in it.
    std::size_t first_row = 0;
    std::size_t end_row = 0;
    double zero = 0;  // the latency that a row has at 0 ms
  };

  TimeAxis axis;
  std::ptrdiff_t first_sample = 0;  // counted from the event
  std::vector<Cut> cuts{};
  std::vector<Marks> marks{};
  // If the file was epoched already: its bins and conditions, as averaging it would find them.
  std::shared_ptr<const Dataset> source{};

  [[nodiscard]] std::size_t length() const { return axis.times_ms.size(); }
  // In any of the vectors.
  [[nodiscard]] bool is_marked(std::size_t epoch) const;
  // They are made if there are none.
  Marks& manual_marks();
};

}  // namespace erpmeter::engine
