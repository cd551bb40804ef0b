#include "io/pack/seal.hpp"

#define XXH_INLINE_ALL
#include <xxhash.h>

#include <algorithm>
#include <cstring>

#include "base/errors.hpp"

namespace erpmeter::io::pack {
namespace {

constexpr std::string_view seal_mark = "erpmeter-seal-01";

struct Seal {
  std::array<std::uint64_t, 4> left_out;  // the start and end of two ranges
  std::uint64_t checksum;
};

std::uint64_t checksum_of(std::string_view file, const Seal& seal) {
  const auto [start, end, second_start, second_end] = seal.left_out;
  std::uint64_t checksum = XXH3_64bits(seal.left_out.data(), sizeof seal.left_out);
  for (const std::string_view part :
       {file.substr(0, start), file.substr(end, second_start - end), file.substr(second_end)})
    checksum = XXH3_64bits_withSeed(part.data(), part.size(), checksum);
  return checksum;
}

}  // namespace

std::string seal_for(std::string_view file, const Index& index) {
  Seal seal{
      {index.waveforms.start, index.waveforms.end, index.checksums.start, index.checksums.end}, 0};
  seal.checksum = checksum_of(file, seal);
  return std::string(reinterpret_cast<const char*>(&seal), sizeof seal).append(seal_mark);
}

bool is_sealed(std::string_view file) {
  if (!file.ends_with(seal_mark) || file.size() < sizeof(Seal) + seal_mark.size()) return false;
  Seal seal{};
  file.remove_suffix(sizeof seal + seal_mark.size());
  std::memcpy(&seal, file.data() + file.size(), sizeof seal);
  if (!std::ranges::is_sorted(seal.left_out) || seal.left_out.back() > file.size() ||
      seal.checksum != checksum_of(file, seal))
    refuse_data(
        "the pack is damaged or was edited: its description fails its checksum; copy it or make it "
        "again");
  return true;
}

}  // namespace erpmeter::io::pack
