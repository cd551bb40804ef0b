// Bytes set aside for later: in memory while they are few, then in a temporary file.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "base/os/file.hpp"

namespace erpmeter::io {

class Spool {
 public:
  void write(std::string_view bytes) {
    constexpr std::size_t most_in_memory = std::size_t{1} << 20;
    recent_ += bytes;
    if (recent_.size() < most_in_memory) return;
    if (!earlier_) earlier_.emplace(os::File::temporary());
    earlier_->write(recent_);
    recent_.clear();
  }

  void copy_to(const os::ByteSink& sink) const {
    if (earlier_) earlier_->copy_from_start(sink);
    sink(recent_);
  }

 private:
  std::optional<os::File> earlier_;
  std::string recent_;
};

}  // namespace erpmeter::io
