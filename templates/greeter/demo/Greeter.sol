// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

/// Stands in for the real contract on the local chains.
contract Greeter {
    event NewGreeting(address user, string greeting);
    event ClearGreeting(address user);

    function setGreeting(string calldata greeting) external {
        emit NewGreeting(msg.sender, greeting);
    }

    function clearGreeting() external {
        emit ClearGreeting(msg.sender);
    }
}
