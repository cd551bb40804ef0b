// What a reader is given, and what it returns.
#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <string>
#include <string_view>
#include <variant>

#include "engine/data/dataset.hpp"
#include "erpmeter/error.hpp"
#include "erpmeter/study.hpp"
#include "io/mat/reader.hpp"

namespace erpmeter::io {

enum class Detail : std::uint8_t {
  waveforms,  // what measuring needs
  montage,    // and the channels' positions and reference
  everything,
};

struct InputFile {
  std::filesystem::path path;
  Detail detail = Detail::waveforms;
  Assumptions assumptions{};
  // It has one of these: its bytes, unzipped, or if it is a MAT file of any version its variables.
  std::shared_ptr<const Buffer<char>> contents{};
  std::shared_ptr<const mat::Reader> mat{};

  [[nodiscard]] std::string_view bytes() const {
    return contents ? std::string_view(contents->data(), contents->size()) : "";
  }
};

// A reader may leave its path and name empty. Messages leave the file's name to the caller.
using Input = std::variant<Erpset, engine::Dataset>;

// A recording, which holds neither averages nor epochs.
class ContinuousData : public DataError {
 public:
  explicit ContinuousData(const std::string& what = "this recording")
      : DataError(what +
                  " is continuous, not epoched; give a pipeline file with --pipeline, of which "
                  "`erpmeter process --example` prints one") {}
};

struct InputFormat {
  std::string_view name;
  bool (*recognises)(const InputFile& input);
  Input (*read)(const InputFile& input);
};

}  // namespace erpmeter::io
