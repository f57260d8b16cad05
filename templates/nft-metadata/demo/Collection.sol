// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

/// Stands in for the real collection on the local chain. Anyone can mint, so never deploy it.
contract Collection {
    event Transfer(address indexed from, address indexed to, uint256 indexed tokenId);

    uint256 public totalSupply;

    /// Gives `count` new tokens to made-up holders.
    function mint(uint256 count) external {
        uint256 first = totalSupply;
        totalSupply = first + count;
        for (uint256 id = first; id < first + count; id++) {
            emit Transfer(address(0), address(bytes20(keccak256(abi.encode(id % 40)))), id);
        }
    }
}
