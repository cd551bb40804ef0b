#include "io/recordings/format.hpp"

#include "base/errors.hpp"
#include "base/limits.hpp"
#include "base/os/path.hpp"

namespace erpmeter::io {

void refuse_as_not_continuous(std::string_view what) {
  refuse_data("it holds {}, and is no continuous recording; use it without a pipeline{}", what,
              what.starts_with("epochs") ? ", or with one that has only steps for epochs" : "");
}

void check_channel_count(std::size_t channels) {
  if (channels > most_recorded_channels)
    refuse_data("it has {} channels, and the limit is {}; save fewer", channels,
                most_recorded_channels);
}

void set_length(std::size_t samples, double rate_hz, std::string_view rate_field,
                engine::Recording& recording) {
  constexpr double least_hz = 1e-6;
  constexpr double most_hz = 1e9;
  if (!(rate_hz >= least_hz && rate_hz <= most_hz))
    refuse_data("its {} gives a rate of {} Hz; mend that, or export it again", rate_field, rate_hz);
  if (samples == 0) refuse_data("it has no samples; copy or export it again");
  if (samples > most_recorded_samples)
    refuse_data("it has {} samples, and the limit is {}; save it in parts", samples,
                most_recorded_samples);
  recording.samples = samples;
  recording.rate_hz = rate_hz;
}

// Until its content is fetched, git-annex or Git LFS leaves a line or two in a file's place.
void refuse_if_placeholder(const ByteSource& bytes, std::string_view name) {
  if (bytes.size() == 0) refuse_data("{} is empty; copy or download it again", name);
  const std::string start = bytes.start(64);
  if (start.find("/annex/objects/") != std::string::npos ||
      start.starts_with("version https://git-lfs"))
    refuse_data("{} is only a placeholder; fetch its content with datalad get or git lfs pull",
                name);
}

SharedBytes open_data_file(const std::filesystem::path& path, engine::Recording& recording) {
  const std::string name = "its data file " + utf8(path.filename());
  auto bytes = std::make_shared<const ByteSource>(
      at_place(name, [&] { return os::File::open_for_reading(path); }), name);
  refuse_if_placeholder(*bytes, name);
  recording.files.push_back(path);
  return bytes;
}

void warn_of_early_end(double lost_samples, engine::Recording& recording) {
  recording.description.warnings.push_back(fmt::format(
      "its data end early, after {:g} s, so at least {:g} s are lost; copy it again if there is a "
      "whole one",
      static_cast<double>(recording.samples) / recording.rate_hz,
      lost_samples / recording.rate_hz));
}

}  // namespace erpmeter::io
