// The two orders in which recordings store their samples, and a loader for each.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "engine/data/recording.hpp"
#include "io/files/byte_source.hpp"
#include "io/recordings/encoding.hpp"

namespace erpmeter::io {

// Frames that lie one after another, channel fastest.
struct FrameRun {
  SharedBytes source;
  std::size_t offset = 0;
  std::size_t frames = 0;
  const Encoding* encoding = nullptr;
};

// `scales` has one for each stored channel. The runs follow each other in time.
engine::FrameLoader multiplexed_loader(std::vector<FrameRun> runs, std::span<const double> scales,
                                       std::span<const std::size_t> chosen);

// Records of one size, in each of which a channel's samples lie together.
struct Records {
  SharedBytes source;
  std::size_t offset = 0;
  std::size_t bytes = 0;    // of each
  std::size_t samples = 0;  // of each channel in each
  const Encoding* encoding = nullptr;
};

struct ChannelInRecord {
  std::size_t offset = 0;
  Calibration calibration;
};

engine::FrameLoader record_loader(Records records, std::vector<ChannelInRecord> channels);

}  // namespace erpmeter::io
