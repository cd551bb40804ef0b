// A continuous recording. Its samples stay where they are until a range of them is asked for.
#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "erpmeter/erpset.hpp"
#include "erpmeter/study.hpp"

namespace erpmeter::engine {

struct Decomposition;
struct Epoching;
struct EventList;

inline constexpr std::string_view no_label = "\"\"";  // as ERPLAB writes it

// A type that is a number is kept as its shortest text, such as "11".
struct Event : RecordingEvent {
  // What ERPLAB adds, which carries over into an event list.
  unsigned flag = 0;
  int enable = 1;
  std::string label{no_label};

  [[nodiscard]] bool is_boundary() const { return type == "boundary" || type == "-99"; }
};

// Writes `count` frames from sample `first`, which counts from 0. A frame is one sample of each
// channel, so they are [sample][channel]. Any thread may call it.
using FrameLoader = std::function<void(std::size_t first, std::size_t count, float* frames)>;

struct Recording {
  Erpset description;  // its name, path, channels, history and warnings; no bins, times or samples
  double rate_hz = 0;
  std::size_t samples = 0;
  std::vector<Event> events{};  // as the file has them: perhaps unsorted, or outside the data
  FrameLoader load{};

  std::shared_ptr<const EventList> event_list{};  // if ERPLAB saved one with it
  bool lacks_reference = false;                   // as BioSemi's amplifiers record
  std::vector<std::filesystem::path> files{};     // all that it is read from, with its sidecars
  std::shared_ptr<const Decomposition> ica{};
  // If it has this, it has an event list too, and its samples are one epoch after another.
  std::shared_ptr<const Epoching> epoching{};
};

}  // namespace erpmeter::engine
