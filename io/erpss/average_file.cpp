#include "io/erpss/average_file.hpp"

#include <algorithm>
#include <cstdlib>

#include "base/encoding.hpp"
#include "base/errors.hpp"
#include "base/limits.hpp"

namespace erpmeter::io {
namespace {

constexpr std::size_t header_bytes = 512;
constexpr int most_erpss_channels = 64;
constexpr int samples_per_block = 256;
constexpr int most_blocks = 256;

// Where each field of a header starts, under ERPSS's names.
enum Offset : std::size_t {
  magic = 0,
  epleng = 2,
  nchans = 4,
  sums = 6,
  tpfuncs = 8,
  pp10uv = 10,
  verpos = 12,
  ctickt = 18,
  presam = 26,
  cprecis = 36,
  decfact = 40,
  chndes = 128,
  subdes = 256,
  sbcdes = 296,
  condes = 336,
  expdes = 376,
  chndes2 = 440,
  chndes3 = 488,
};

int int16_at(std::string_view bytes, std::size_t offset) {
  const auto byte = [&](std::size_t i) { return static_cast<unsigned char>(bytes[offset + i]); };
  return static_cast<std::int16_t>(byte(0) | byte(1) << 8);
}

std::string text_at(std::string_view bytes, std::size_t offset, std::size_t size = 40) {
  const std::string_view field = bytes.substr(offset, size);
  return std::string(field.substr(0, field.find('\0')));
}

// Three bytes hold four letters.
std::string packed_label(std::string_view header, std::size_t channel) {
  constexpr std::string_view letters =
      " abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789?";
  std::string all(header.substr(chndes, 128));
  all.append(header.substr(chndes2, 40)).append(header.substr(chndes3, 24));
  unsigned bits = 0;
  for (std::size_t i = 0; i < 3; ++i)
    bits = bits << 8 | static_cast<unsigned char>(all[3 * channel + i]);
  std::string label;
  for (int shift = 18; shift >= 0; shift -= 6) {
    if (const unsigned code = bits >> shift & 63; code != 0) label += letters[code];
  }
  return label;
}

}  // namespace

std::optional<ErpssFile::Shape> ErpssFile::shape_of(std::string_view start) {
  if (start.size() < header_bytes) return std::nullopt;
  const int channels = int16_at(start, nchans);
  const int sets = int16_at(start, tpfuncs);
  const int blocks = int16_at(start, cprecis);
  if (channels < 1 || channels > most_erpss_channels || sets < 0 || blocks < 0 ||
      blocks > most_blocks)
    return std::nullopt;
  const std::size_t samples = std::size_t{samples_per_block} * std::max(blocks, 1);
  return Shape{static_cast<std::size_t>(channels), samples,
               header_bytes + 2 * samples * channels * std::max(sets, 1)};
}

std::optional<ErpssFile> ErpssFile::parse(Buffer<char> bytes) {
  const std::optional<Shape> shape = shape_of({bytes.data(), bytes.size()});
  if (!shape) return std::nullopt;
  return ErpssFile(std::move(bytes), *shape);
}

bool ErpssFile::recognises(std::string_view bytes) {
  constexpr int usual_magic = 0x17A5;
  if (bytes.size() >= 2 && (int16_at(bytes, magic) & 0x7FFF) == usual_magic) return true;
  const std::optional<Shape> shape = shape_of(bytes);
  return shape && bytes.size() % shape->bin_bytes == 0 && int16_at(bytes, pp10uv) > 0 &&
         int16_at(bytes, ctickt) > 0;
}

std::string_view ErpssFile::bytes_of(std::size_t bin) const {
  return std::string_view(bytes_.data(), bytes_.size())
      .substr(bin * shape_.bin_bytes, shape_.bin_bytes);
}

ErpssHeader ErpssFile::header(std::size_t bin) const {
  const std::string_view bytes = bytes_of(bin);
  ErpssHeader header{int16_at(bytes, sums),   int16_at(bytes, pp10uv), int16_at(bytes, verpos),
                     int16_at(bytes, ctickt), int16_at(bytes, presam), text_at(bytes, subdes),
                     text_at(bytes, sbcdes),  text_at(bytes, condes),  text_at(bytes, expdes)};
  // Decimated files may keep the old tick. The epoch's length says whether this one does.
  const std::int64_t factor = int16_at(bytes, decfact);
  const std::int64_t length_10_us =
      static_cast<std::int64_t>(samples()) * header.tick_10_us * factor;
  if (factor > 1 && std::abs(std::int64_t{100} * int16_at(bytes, epleng) - length_10_us) <= 100)
    header.tick_10_us *= static_cast<int>(factor);
  return header;
}

TimeAxis ErpssFile::axis(const ErpssHeader& header) const {
  TimeAxis axis{{}, 1e5 / header.tick_10_us, -1.0 * header.prestimulus_ms};
  for (std::size_t i = 0; i < samples(); ++i)
    axis.times_ms.push_back(
        (static_cast<double>(i) * header.tick_10_us - 100.0 * header.prestimulus_ms) / 100);
  return axis;
}

std::string ErpssFile::label(std::size_t bin, std::size_t channel, bool may_overrun) const {
  if (channels() > 32) return packed_label(bytes_of(bin), channel);
  const std::size_t size = channels() > 16 ? 4 : 8;
  return text_at(bytes_of(bin), chndes + channel * size, may_overrun ? 8 : size);
}

void ErpssFile::copy_counts(std::size_t bin, std::size_t channel, std::span<double> counts) const {
  const std::string_view bytes = bytes_of(bin);
  const int sign = int16_at(bytes, verpos) < 0 ? -1 : 1;
  for (std::size_t i = 0; i < samples(); ++i)
    counts[i] = sign * int16_at(bytes, header_bytes + 2 * (channel * samples() + i));
}

namespace {

Input read_erpss_erpset(const InputFile& input) {
  const std::optional<ErpssFile> file = ErpssFile::parse(*input.contents);
  if (!file)
    refuse_data(
        "its ERPSS header is short, or claims other than 1 to 64 channels or an impossible length; "
        "copy the file again");
  if (file->is_truncated())
    refuse_data(
        "it ends within bin {}, so it is cut short or no ERPSS average; copy the average file "
        "again",
        file->bins() + 1);

  check_size(file->bins(), file->channels(), file->samples());
  Erpset erpset;
  const ErpssHeader first = file->header(0);
  erpset.subject = trim(valid_utf8(first.subject));
  for (std::size_t channel = 0; channel < file->channels(); ++channel)
    erpset.channels.push_back({valid_utf8(file->label(0, channel))});
  erpset.samples.resize(file->bins() * file->channels() * file->samples());
  std::span<double> rest(erpset.samples);
  for (std::size_t bin = 0; bin < file->bins(); ++bin) {
    const ErpssHeader header = file->header(bin);
    if (!header.is_usable()) {
      refuse_data("bin {} has pp10uv {} and ctickt {}, which must be positive; mend its header",
                  bin + 1, header.counts_per_10_uv, header.tick_10_us);
    }
    if (header.tick_10_us != first.tick_10_us || header.prestimulus_ms != first.prestimulus_ms)
      refuse_data(
          "bin {} has another rate or prestimulus time than bin 1; measure this file with merp",
          bin + 1);
    if (header.polarity == 0)
      erpset.warnings.emplace_back("it is not calibrated, so its µV are only nominal");
    erpset.bins.push_back({.label = valid_utf8(header.bin),
                           .accepted_trials = 1.0 * header.trials,
                           .counts_per_10_uv = header.counts_per_10_uv});
    for (std::size_t channel = 0; channel < file->channels();
         ++channel, rest = rest.subspan(file->samples())) {
      file->copy_counts(bin, channel, rest);
      for (double& sample : rest.first(file->samples()))
        sample = sample * 10 / header.counts_per_10_uv;
    }
  }
  erpset.axis = file->axis(first);
  return erpset;
}

}  // namespace

constinit const InputFormat erpss_format{
    "ERPSS average files",
    [](const InputFile& input) { return ErpssFile::recognises(input.bytes()); }, read_erpss_erpset};

}  // namespace erpmeter::io
