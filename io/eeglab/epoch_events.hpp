// What a dataset's events and rejection marks say about its epochs.
#pragma once

#include <cstddef>

#include "engine/data/dataset.hpp"
#include "io/erplab/fields.hpp"

namespace erpmeter::io {

// A field of EEG.epoch has a cell for each event of the epoch, or a bare value if there is only
// one.
class EventField {
 public:
  explicit EventField(const mat::Array& field)
      : events_(field.array_class() == mat::Class::cell ? field.cells() : std::vector{field}) {}

  [[nodiscard]] std::size_t size() const { return events_.size(); }
  [[nodiscard]] mat::Array at(std::size_t event) const {
    return event < events_.size() ? events_[event] : mat::Array();
  }
  [[nodiscard]] double number(std::size_t event, double otherwise) const {
    return number_of(at(event)).value_or(otherwise);
  }

 private:
  std::vector<mat::Array> events_;
};

// Fills in the epochs and, if ERPLAB assigned any, the bins.
void read_epochs(const mat::Struct& eeg, std::size_t count, engine::Dataset& dataset);

}  // namespace erpmeter::io
