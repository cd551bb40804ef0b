// What the page and the server say to each other. web/types.d.ts gives the shapes.
#pragma once

#include <nlohmann/json.hpp>
#include <string>

#include "erpmeter/detail/interactive.hpp"
#include "erpmeter/error.hpp"

namespace erpmeter {

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Setting, name, value)

namespace detail {

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(DraftStep, kind, name, settings)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(PipelineDraft, path, settings, steps, texts)

}  // namespace detail

namespace gui {

using Json = nlohmann::json;

// A file's name need not be UTF-8.
inline std::string text_of(const Json& json) {
  return json.dump(-1, ' ', false, Json::error_handler_t::replace);
}

// A request that gets another status than 200, or than the 400 of any other error.
class Refusal : public Error {
 public:
  static constexpr int forbidden = 403;
  static constexpr int unknown = 404;
  static constexpr int conflict = 409;
  static constexpr int too_large = 413;

  Refusal(int status, const std::string& message) : Error(message), status_(status) {}

  [[nodiscard]] int status() const { return status_; }

 private:
  int status_;
};

}  // namespace gui
}  // namespace erpmeter
