// Reading the kinds of field that ERPLAB's and EEGLAB's structs share.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "erpmeter/erpset.hpp"
#include "io/input_file.hpp"
#include "io/mat/array.hpp"

namespace erpmeter::io {

// Labels are also found as numbers, and wrapped in a cell.
std::string text_of(const mat::Array& field);
std::vector<std::string> texts_of(const mat::Array& field);

// For notes that no score depends on, where an unusual class is no reason to refuse the file.
std::vector<std::string> notes_of(const mat::Array& field);
std::string note_of(const mat::Array& field);

std::optional<double> number_of(const mat::Array& field);
mat::Struct only_record(const mat::Array& field);

void read_channels(const mat::Struct& record, std::size_t count, Detail detail, Erpset& erpset);
// After that: the rest of their locations, and the event lists.
void read_carried_fields(const mat::Struct& record, Erpset& erpset);

// From [sample][channel] to [channel][sample], a cache line of the result at a time.
template <class T>
void transpose(const char* source, std::size_t channels, std::size_t samples, double* waveforms) {
  constexpr std::size_t line = 8;
  const auto copy = [=](std::size_t first, std::size_t count) {
    for (std::size_t channel = 0; channel < channels; ++channel) {
      for (std::size_t i = first; i < first + count; ++i) {
        waveforms[channel * samples + i] =
            static_cast<double>(mat::load<T>(source + (i * channels + channel) * sizeof(T)));
      }
    }
  };
  std::size_t first = 0;
  for (; first + line <= samples; first += line) copy(first, line);
  copy(first, samples - first);
}

}  // namespace erpmeter::io
