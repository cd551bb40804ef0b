// What the reader of a recording is given, and the checks that all of them make.
#pragma once

#include <cstddef>
#include <filesystem>
#include <string_view>

#include "engine/data/recording.hpp"
#include "engine/request/reading.hpp"
#include "io/files/byte_source.hpp"

namespace erpmeter::io {

struct RecordingFile {
  std::filesystem::path path;
  SharedBytes bytes;
  engine::Reading reading;
  std::filesystem::path channel_table;  // BIDS' _channels.tsv, if there is one
};

struct RecordingFormat {
  bool (*recognises)(std::string_view first_bytes);
  // It may refuse a damaged file.
  bool (*is_continuous)(const ByteSource& bytes);
  // It adds any further file that it reads to Recording::files.
  engine::Recording (*read)(const RecordingFile& input);
};

// `what` is "epochs" or the like.
[[noreturn]] void refuse_as_not_continuous(std::string_view what);

void check_channel_count(std::size_t channels);
// `rate_field` is what the format calls the source of its rate.
void set_length(std::size_t samples, double rate_hz, std::string_view rate_field,
                engine::Recording& recording);

// The file of samples that a header names. It refuses a placeholder for one.
SharedBytes open_data_file(const std::filesystem::path& path, engine::Recording& recording);
void refuse_if_placeholder(const ByteSource& bytes, std::string_view name);

// After set_length().
void warn_of_early_end(double lost_samples, engine::Recording& recording);

}  // namespace erpmeter::io
