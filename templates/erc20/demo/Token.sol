// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

/// Stands in for the real token on the local chain. Anyone can mint, so never deploy it.
contract Token {
    event Transfer(address indexed from, address indexed to, uint256 value);
    event Approval(address indexed owner, address indexed spender, uint256 value);

    mapping(address => uint256) public balanceOf;
    uint256 private seed;

    function mint(address to, uint256 value) external {
        move(address(0), to, value);
    }

    function burn(uint256 value) external {
        move(msg.sender, address(0), value);
    }

    function transfer(address to, uint256 value) external {
        move(msg.sender, to, value);
    }

    function approve(address spender, uint256 value) external {
        emit Approval(msg.sender, spender, value);
    }

    /// Makes `count` transfers among 100 made-up holders.
    function trade(uint256 count) external {
        uint256 random = seed;
        for (uint256 i = 0; i < count; i++) {
            random = uint256(keccak256(abi.encode(random)));
            address from = holder(random);
            if (balanceOf[from] == 0) move(address(0), from, 1000 ether);
            else move(from, holder(random >> 64), balanceOf[from] / (2 + ((random >> 128) % 20)));
        }
        seed = random;
    }

    function holder(uint256 random) private pure returns (address) {
        return address(bytes20(keccak256(abi.encode(random % 100))));
    }

    function move(address from, address to, uint256 value) private {
        if (from != address(0)) balanceOf[from] -= value;
        if (to != address(0)) balanceOf[to] += value;
        emit Transfer(from, to, value);
    }
}
