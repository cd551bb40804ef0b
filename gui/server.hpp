// The HTTP side: it listens on loopback, and lets only the page's own requests through.
#pragma once

#include <functional>
#include <map>
#include <memory>
#include <string>

#include "gui/messages.hpp"

namespace erpmeter::gui {

// By name: POST /api/NAME takes a JSON object, and gives text that is mostly JSON too.
using Routes = std::map<std::string, std::function<std::string(const Json& request)>, std::less<>>;

// 128 bits, as text.
std::string random_word();

class Server {
 public:
  // It takes a free port. The route "quit" is its own.
  Server(std::string page, Routes routes);
  Server(const Server&) = delete;
  Server& operator=(const Server&) = delete;
  ~Server();

  // With the token.
  [[nodiscard]] std::string address() const;
  // Until the page asks to quit.
  void serve();

 private:
  class Listener;
  std::unique_ptr<Listener> listener_;
};

}  // namespace erpmeter::gui
